format: 1
sources:
  - { path: ../raw, dataset: carts, unwrap: auto }
