# Generated, so edits here are lost. What you write in dashboards/weekly_sales.yaml wins.
name: Weekly sales
platform: dbt
description: Last week's sales by country, as shown at Monday's meeting.
owners:
  - person:marit
origin:
  tool: dbt
  id: exposure.shop.weekly_sales
  path: models/exposures.yml
upstream:
  - customers
uses:
  - metric:average_order_value
  - metric:net_revenue
subtype: dashboard
externalUrl: https://bi.tonewren.example/dashboards/weekly-sales
maturity: high
