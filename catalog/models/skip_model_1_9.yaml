name: Skip model 1.9
description: Predicts a skip from the track and the time of day.
platform: mlflow
container: skip_prediction
version: 1.9
trainingData: [playback_started]
metrics: { auc: 0.78, log_loss: 0.52 }
parameters: { trees: 200, max_depth: 6 }
