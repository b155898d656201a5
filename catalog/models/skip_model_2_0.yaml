name: Skip model 2.0-rc.1
description: Predicts a skip from the order of the session's tracks.
platform: mlflow
container: skip_prediction
version: 2.0-rc.1
trainingData: [playback_started, listening_sessions]
metrics: { auc: 0.86, log_loss: 0.44, latency_ms: 31 }
parameters: { layers: 2, learning_rate: 0.001 }
