name: Skip model 1.10
description: Predicts a skip from the track, the time of day and the session so far.
platform: mlflow
container: skip_prediction
version: 1.10
trainingData: [playback_started, listening_sessions]
metrics: { auc: 0.83, log_loss: 0.47 }
parameters: { trees: 400, max_depth: 6 }
properties:
  approved_by: osk
  approved_on: 2026-02-16
  known_limits: It has seen **no podcasts**, and overrates skips in them.
