# Generated, so edits here are lost. What you write in datasets/playback_started.yaml wins.
platform: snowflake
origin:
  tool: crawl
buildField: device.build
builds:
  min: 1.8.0
  max: 2.1.0
fields:
  - {name: client_ip, type: string, builds: {min: 1.8.0, max: 2.1.0}, suspectedPersonal: its values look like IP addresses}
  - {name: device, type: object, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: device.build, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: device.model, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: device.serial, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: dt, type: date, builds: {min: 1.8.0, max: 2.1.0}, partition: true}
  - {name: event_id, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: experiments, type: map, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: experiments.*, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: occurred_at, type: timestamp, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: source, type: string, builds: {min: 1.8.0, max: 2.1.0}}
  - {name: startup_ms, type: integer, builds: {min: 1.8.0, max: 2.1.0}}
