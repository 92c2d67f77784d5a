# Written by sketchgen train. After you change a number, run sketchgen fit again.
# This is what train saw, and fit does not change it:
#   rows:      3000, with the digest b88f604069b4
#   label:     "left", with the classes "no": 2097, "yes": 903
#   held out:  600 rows, at random
#   accuracy:  0.9333 ± 0.01; a linear model gets 0.7417, and the commonest class 0.7
#   log loss:  0.1746
#   AUC:       0.9726
name: Churn
output: 288
normalize: false
weights: "churn.weights.npy"
kernel: rq
method: nystrom
sigma: 1.66
landmarks: "churn.landmarks.npy"
prepare:
  - {column: age, weight: 1.16, typical: 48, range: [18, 77], gap: 48, flag: 0.812, curve: [[18, -2.484], [19, -1.99], [24, -1.144], [30, -0.737], [35, -0.425], [41, -0.107], [48, 0.032], [54, 0.129], [60, 0.252], [66, 0.515], [72, 1.467], [76, 2.243], [77, 2.439]]}
  - {column: region, unused: true, categories: [""]}
  - {column: plan, weight: 1.31, typical: basic, match: value, categories: [basic, plus, pro]}
  - {column: "monthly spend", weight: 1.69, typical: 33.49, range: [2.37, 590.22], gap: 33.49, flag: 0.86, curve: [[2.37, -2.909], [6.7, -1.878], [12.01, -1.229], [16.82, -0.802], [21.97, -0.283], [27.13, -0.163], [33.49, -0.066], [41.17, 0.029], [51.82, 0.461], [66.44, 0.701], [96.48, 1.266], [172.9, 1.909], [590.22, 3.538]]}
  - {column: "support calls", weight: 0.916, typical: 1, range: [0, 15], curve: [[0, -0.457], [1, -0.412], [2, -0.357], [3, -0.239], [4, 1.968], [6, 2.53], [9, 2.946], [15, 4.027]]}
  - {column: autopay, center: 0.382, scale: 0.4859, weight: 0.421, typical: 0, range: [0, 1]}
  - {column: "shoe size", weight: 0.167, typical: 41, range: [36, 46], curve: [[36, -2.262], [37, -1.13], [38, -0.594], [39, -0.313], [40, -0.123], [41, 0.05], [42, 0.28], [43, 0.56], [44, 0.878], [45, 1.145], [46, 1.402]]}
