dataset: plays
records: 40
sources: [../raw]
samples: shared
subjectField: user
fields:
  - { name: seconds, count: 40, nulls: 0, absent: 0, distinct: 38, min: 10, max: 400, rounded: true, withheld: rare }
  - {
      name: source,
      count: 40,
      nulls: 0,
      absent: 0,
      distinct: 3,
      values: [album, search],
      valueCounts: [25, 13],
      outsideEnum: { count: 2, atLeast: true, builds: [1.2.0], enumHash: 5d41402a },
    }
  - {
      name: user,
      count: 40,
      nulls: 0,
      absent: 0,
      distinct: 20,
      withheld: setting,
      shape: { pattern: uuid, minLength: 36, maxLength: 36 },
      samples: none,
    }
