id: takings
urn: "urn:li:dashboard:(shop,takings)"
name: The takings dashboard
description: About **takings**.
links: [https://example.com/takings]
customProperties: { release: 1.10 }
owners: [ada]
deprecation: { note: Going. }
tags: [core]
terms: [income]
properties: { note: One. }
platform: shop
platformInstance: main
environment: DEV
subtype: dashboard
domain: sales
externalUrl: https://example.com/console
qualifiedName: shop.takings
tier: P2
container: reports
version: 2
verifications: [{ form: basics, by: ada, date: 2026-01-02, answers: lapsed }]
origin: { tool: shop, id: takings }
upstream: [orders]
dependsOn: [orders#total]
uses: [revenue]
maturity: high
