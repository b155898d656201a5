# Its meaning and its fields come from events/playback_started.ts. This adds where it is stored.
platform: snowflake
qualifiedName: telemetry.events.playback_started
container: telemetry.events
domain: playback
tags: [telemetry]
raw: { table: raw_playback, column: raw_json }
properties:
  retention_days: 400
fields:
  - { name: event_id, primaryKey: true }
  - { name: dt, description: "The day that the event arrived, from the name of its folder." }
  - { name: startup_ms, friendly: STARTUP_MS }
