name: Volume roll-up
description: Rebuilds the last three days of `volume_daily` each night, as speakers can report late.
platform: airflow
domain: playback
tier: P2
owners: [audio]
externalUrl: https://airflow.tonewren.example/dags/volume_rollup
upstream: [volume_changed]
outputs: [volume_daily]
