format: 1
samples: shared
sources:
  - { path: ../raw, dataset: plays, samples: shared, subjectField: user }
