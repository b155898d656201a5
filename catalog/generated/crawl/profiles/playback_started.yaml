# Generated: the counts and samples of the latest crawl.
dataset: playback_started
records: 24
builds:
  min: 1.8.0
  max: 2.1.0
sources:
  - samples/events
samples: shared
subjectField: device.serial
fields:
  - {name: client_ip, count: 24, nulls: 0, absent: 0, distinct: 22, withheld: personal, shape: {pattern: code, minLength: 10, maxLength: 11}}
  - {name: device, count: 24, nulls: 0, absent: 0}
  - {name: device.build, count: 24, nulls: 0, absent: 0, distinct: 5, values: [1.8.0, 1.9.0], valueCounts: [6, 6], valueBuilds: [{value: 1.8.0, builds: [1.8.0]}, {value: 1.9.0, builds: [1.9.0]}]}
  - {name: device.model, count: 24, nulls: 0, absent: 0, distinct: 3, values: [wren-bar, wren-mini, wren-one], valueCounts: [5, 10, 9], valueBuilds: [{value: wren-bar, builds: [1.9.0, 2.0.0]}]}
  - {name: device.serial, count: 24, nulls: 0, absent: 0, distinct: 20, withheld: personal, shape: {pattern: code, minLength: 8, maxLength: 8}}
  - {name: dt, count: 24, nulls: 0, absent: 0, distinct: 2, min: "2026-03-01", max: "2026-03-02", values: ["2026-03-01", "2026-03-02"], valueCounts: [12, 12]}
  - {name: event_id, count: 24, nulls: 0, absent: 0, distinct: 24, withheld: rare, shape: {pattern: code, minLength: 4, maxLength: 4}}
  - {name: experiments, count: 24, nulls: 0, absent: 0}
  - {name: experiments.*, count: 24, nulls: 0, absent: 0, distinct: 2, values: [control, "on"], valueCounts: [12, 12]}
  - {name: occurred_at, count: 24, nulls: 0, absent: 0, distinct: 24, min: "2026-03-01T00:00:00Z", max: "2026-03-03T00:00:00Z", rounded: true, withheld: rare}
  - {name: source, count: 24, nulls: 0, absent: 0, distinct: 3, values: [bluetooth, line_in, stream], valueCounts: [7, 7, 10]}
  - {name: startup_ms, count: 24, nulls: 4, absent: 0, distinct: 20, min: "100", max: "900", rounded: true, withheld: rare, typeBuilds: {"null": [1.8.0, 1.9.0]}}
