format: 1
defaults:
  - where: {}
    owners: [platform]
    tier: P3
  - where: { path: "models/marts/**" }
    owners: [{ id: finance, type: business }]
    tier: P1
    domain: sales
    tags: [certified]
    terms: [revenue]
  - where:
      - all:
          - { field: path, values: ["datasets/*.yaml"] }
          - { field: name, condition: START_WITH, values: [tmp_], negated: true }
    tier: P2
