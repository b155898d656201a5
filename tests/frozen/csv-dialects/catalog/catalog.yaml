format: 1
sources:
  - { path: ../spark, escape: backslash }
  - { path: ../hive, delimiter: ctrl-a, escape: none, columns: [kind, n] }
