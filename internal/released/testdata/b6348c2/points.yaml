# Chosen by sketchgen tune. The recall of the nearest 10 in 23 rows was 0.946. The center is their mean. Its fingerprint was f67b6a5c1474c84b933d5d488a3a011b.
version: 1
name: Points
input: 12
output: 12
precision: float32
seed: 0
normalize: false
kernel: polynomial
method: rotation
degree: 1
gamma: 1
coef0: 0
field: real
bits: 4
metric: euclidean
center: "points.center.npy"
