fields:
  - { name: user, samples: none }
