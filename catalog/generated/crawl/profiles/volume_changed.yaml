# Generated: the counts and samples of the latest crawl.
dataset: volume_changed
records: 40
builds:
  min: 1.8.0
  max: 2.1.0
sources:
  - samples/events
samples: shared
subjectField: device.serial
fields:
  - {name: action_name, count: 40, nulls: 0, absent: 0, distinct: 3, values: [mute, volume down, volume up], valueCounts: [7, 15, 18]}
  - {name: device, count: 40, nulls: 0, absent: 0}
  - {name: device.build, count: 40, nulls: 0, absent: 0, distinct: 5, values: [1.10.0, 1.8.0, 1.9.0, 2.0.0, 2.1.0], valueCounts: [8, 8, 8, 8, 8], valueBuilds: [{value: 1.10.0, builds: [1.10.0]}, {value: 1.8.0, builds: [1.8.0]}, {value: 1.9.0, builds: [1.9.0]}, {value: 2.0.0, builds: [2.0.0]}, {value: 2.1.0, builds: [2.1.0]}]}
  - {name: device.model, count: 40, nulls: 0, absent: 0, distinct: 3, values: [wren-bar, wren-mini, wren-one], valueCounts: [9, 11, 20]}
  - {name: device.serial, count: 40, nulls: 0, absent: 0, distinct: 22, withheld: personal, shape: {pattern: code, minLength: 8, maxLength: 8}}
  - {name: dt, count: 40, nulls: 0, absent: 0, distinct: 2, min: "2026-03-01", max: "2026-03-02", values: ["2026-03-01", "2026-03-02"], valueCounts: [20, 20]}
  - {name: event_id, count: 40, nulls: 0, absent: 0, distinct: 40, withheld: rare, shape: {pattern: code, minLength: 4, maxLength: 4}}
  - {name: group_members, count: 8, nulls: 0, absent: 32, builds: [2.1.0], absentBuilds: [1.8.0, 2.0.0]}
  - {name: "group_members[].model", count: 8, nulls: 0, absent: 0, distinct: 1, values: [wren-mini], valueCounts: [8], builds: [2.1.0]}
  - {name: "group_members[].offset", count: 8, nulls: 0, absent: 0, distinct: 4, min: "-10", max: "10", rounded: true, withheld: rare, builds: [2.1.0]}
  - {name: new_vol, count: 40, nulls: 0, absent: 0, distinct: 10, min: "0", max: "20", rounded: true, values: ["0", "4", "7", "8"], valueCounts: [9, 6, 7, 5], valueBuilds: [{value: "7", builds: [1.9.0, 2.1.0]}, {value: "8", builds: [1.9.0, 2.1.0]}]}
  - {name: occurred_at, count: 40, nulls: 0, absent: 0, distinct: 40, min: "2026-03-01T00:00:00Z", max: "2026-03-03T00:00:00Z", rounded: true, withheld: rare}
  - {name: old_vol, count: 16, nulls: 0, absent: 24, distinct: 9, min: "0", max: "10", rounded: true, withheld: rare, builds: [2.0.0, 2.1.0], absentBuilds: [1.8.0, 1.10.0]}
  - {name: old_volume, count: 24, nulls: 0, absent: 16, distinct: 9, min: "0", max: "10", rounded: true, withheld: rare, builds: [1.8.0, 1.10.0], absentBuilds: [2.0.0, 2.1.0]}
