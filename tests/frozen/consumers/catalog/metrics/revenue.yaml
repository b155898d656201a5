id: revenue
urn: "urn:li:metric:(urn:li:dataPlatform:shop,sales,revenue)"
name: The revenue metric
description: About **revenue**.
links: [https://example.com/revenue]
customProperties: { release: 1.10 }
owners: [ada]
deprecation: { note: Going. }
tags: [core]
terms: [income]
properties: { note: One. }
platform: shop
platformInstance: main
environment: DEV
subtype: simple
domain: sales
externalUrl: https://example.com/console
qualifiedName: shop.revenue
tier: P2
container: reports
version: 2
verifications: [{ form: basics, by: ada, date: 2026-01-02, answers: lapsed }]
origin: { tool: shop, id: revenue }
upstream: [orders]
dependsOn: [orders#total]
uses: [orders_placed]
calculation: The sum of the totals.
sql: sum(total)
dimensions: [{ name: day, type: time, field: orders#day }]
