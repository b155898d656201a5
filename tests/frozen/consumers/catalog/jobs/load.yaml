id: load
urn: "urn:li:dataJob:(urn:li:dataFlow:(shop,nightly,DEV),load)"
name: The load job
description: About **load**.
links: [https://example.com/load]
customProperties: { release: 1.10 }
owners: [ada]
deprecation: { note: Going. }
tags: [core]
terms: [income]
properties: { note: One. }
platform: shop
platformInstance: main
environment: DEV
subtype: task
domain: sales
externalUrl: https://example.com/console
qualifiedName: shop.load
tier: P2
container: reports
version: 2
verifications: [{ form: basics, by: ada, date: 2026-01-02, answers: lapsed }]
origin: { tool: shop, id: load }
upstream: [orders]
dependsOn: [orders#total]
uses: [revenue]
outputs: [report]
