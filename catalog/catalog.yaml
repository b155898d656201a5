format: 1
title: Tonewren data
description: What Tonewren's speakers report, what its shop sells, and what each field means.
repository: https://git.example.com/tonewren/data

# A crawl stores a value only when at least five different speakers sent it.
samples: shared

# What a bare "fieldbook crawl" reads. Each folder is a dataset.
sources:
  - path: samples/events
    platform: snowflake
    buildField: device.build
    subjectField: device.serial
    mapFields: [experiments]

# Values for the assets that have none of their own. Later rules win.
defaults:
  - where: { container: skip_prediction }
    owners: [audio]
    domain: playback

# Each rule is error, warn or off, for everything or tier by tier.
rules:
  docs/missing-field-description: { P0: error }
