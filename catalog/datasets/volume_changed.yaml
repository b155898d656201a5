# The id is the file's name: volume_changed. It adds to what events/volume_changed.ts declares.
platform: snowflake
qualifiedName: telemetry.events.volume_changed
container: telemetry.events
domain: playback
owners:
  - audio # a bare id is a technical owner
  - { id: ilo, type: business }
  - { id: wren, type: expert }
tags: [telemetry, certified]
links:
  - { label: Volume dashboard, url: "https://dashboards.tonewren.example/volume" }
customProperties:
  retention: 13 months

# "fieldbook export snowflake" makes a view over this table, with the fields that have a friendly name.
raw: { table: raw_volume, column: raw_json }
calculated:
  - { name: VOLUME_STEP, sql: NEW_VOLUME_LEVEL - OLD_VOLUME_LEVEL, description: How far the volume moved. }
aggregates: { grains: [hour, day] }

# Answers to the forms. "fieldbook forms verify" wrote the verification, which lapses if data_class changes.
properties:
  retention_days: 400
  data_class: confidential
verifications:
  - form: classification
    by: osk
    date: 2026-03-04
    answers: f0677e11f1a0d6ef

fields:
  - { name: event_id, primaryKey: true, nullable: false }
  - { name: dt, description: "The day that the event arrived, from the name of its folder." }
  - { name: action_name, friendly: ACTION_TYPE }
  - { name: new_vol, friendly: NEW_VOLUME_LEVEL }
  - name: old_volume
    deprecation:
      note: Not sent since build 2.0.
      replacement: volume_changed#old_vol
