name: Revenue
description: What customers paid for orders that were **not returned**, with tax and without shipping.
parent: shop
domain: sales
metric: net_revenue
related: [order, returned]
source: { name: Finance handbook, url: "https://wiki.tonewren.example/finance/revenue" }
customProperties:
  ledger account: 4000
