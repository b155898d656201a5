# Generated, so edits here are lost. What you write in datasets/volume_changed.yaml wins.
platform: snowflake
origin:
  tool: crawl
buildField: device.build
builds:
  min: 1.8.0
  max: 2.1.0
fields:
  - {name: action_name, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: device, type: object, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: device.build, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: device.model, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: device.serial, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: dt, type: date, builds: {min: 1.8.0, max: 2.1.0}, partition: true}
  - {name: event_id, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: group_members, type: array, builds: {min: 2.1.0, max: 2.1.0}}
  - {name: "group_members[].model", type: string, builds: {min: 2.1.0, max: 2.1.0}}
  - {name: "group_members[].offset", type: integer, builds: {min: 2.1.0, max: 2.1.0}}
  - {name: new_vol, type: integer, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: occurred_at, type: timestamp, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: old_vol, type: integer, builds: {min: 2.0.0, max: 2.1.0}}
  - {name: old_volume, type: integer, builds: {min: 1.8.0, max: 1.10.0}}
