# Written by sketchgen train. After you change a number, run sketchgen fit again.
name: Sales
output: 24
normalize: false
weights: "sales.weights.npy"
variance: "sales.variance.npy"
kernel: matern12
method: nystrom
sigma: 16.3
landmarks: "sales.landmarks.npy"
prepare:
  - {column: kind, weight: 1.15, categories: ["", "2", "2.0", NA, "TRUE", "True", "é"]}
  - {column: "floor area", weight: 1.28, curve: [[1.7, -2.2], [5.6, -1.924], [12.1, -1.131], [19.7, -0.642], [27.8, -0.497], [34.2, -0.39], [44, -0.124], [50.9, 0.068], [72.7, 0.409], [106.2, 0.711], [228.1, 1.302], [375.8, 1.876], [550.3, 3.31]]}
  - {column: age, weight: 0.226, gap: 20, flag: 0.368, curve: [[0, -1.753], [4, -1.454], [8, -1.116], [12, -0.71], [17, -0.178], [20, 0.1], [24, 0.45], [27, 0.731], [30, 0.931], [35, 1.237], [38, 1.437], [39, 1.51]]}
