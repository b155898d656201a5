platform: file
origin: { tool: crawl }
fields:
  - { name: seconds, type: integer }
  - { name: source, type: string }
  - { name: user, type: string }
