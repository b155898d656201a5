# dbt supplies the calculation, columns and dimensions: see generated/dbt-shop/metrics/net_revenue.yaml.
tier: P0
domain: sales
tags: [finance, certified]
