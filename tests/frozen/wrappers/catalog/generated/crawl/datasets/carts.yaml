platform: file
wrappers: [Item]
fields:
  - { name: seats, type: integer, wrappers: [N] }
  - { name: params, type: object, pairs: { key: key, value: value } }
  - { name: params.coupon, type: string, wrappers: [string_value] }
