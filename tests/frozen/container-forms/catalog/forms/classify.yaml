type: verification
filter: { kind: container }
prompts:
  - { id: class, type: tag, required: true }
