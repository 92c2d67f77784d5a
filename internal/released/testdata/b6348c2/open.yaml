# Written by sketchgen train. After you change a number, run sketchgen fit again.
name: Open
output: 24
normalize: false
weights: "open.weights.npy"
kernel: gaussian
method: nystrom
gamma: 0.304
landmarks: "open.landmarks.npy"
prepare:
  - {column: kind, weight: 0.905, categories: ["", "2", "2.0", NA, "TRUE", "True", "é"]}
  - {column: "floor area", weight: 1.29, curve: [[1.7, -3.041], [5.6, -2.693], [12.1, -0.466], [19.7, -0.459], [27.8, -0.456], [34.2, -0.454], [44, -0.447], [50.9, 0.075], [72.7, 0.562], [106.2, 1.161], [228.1, 1.218], [375.8, 1.278], [550.3, 2.073]]}
  - {column: age, weight: 0.72, gap: 20, flag: 0.454, curve: [[0, -1.615], [4, -1.602], [8, -1.079], [12, -0.798], [17, 0.073], [20, 0.12], [24, 0.174], [27, 1.102], [30, 1.116], [35, 1.121], [38, 1.125], [39, 1.128]]}
