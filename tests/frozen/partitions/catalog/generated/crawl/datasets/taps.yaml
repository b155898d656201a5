platform: file
origin: { tool: crawl }
fields:
  - { name: dt, type: date, partition: true }
  - { name: screen, type: string }
