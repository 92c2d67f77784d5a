# Written by sketchgen train. After you change a number, run sketchgen fit again.
# This is what train saw, and fit does not change it:
#   rows:      3000, with the digest b88f604069b4
#   label:     "left", with the classes "no": 2097, "yes": 903
#   held out:  600 rows, at random
#   accuracy:  0.9167 ± 0.011; a linear model gets 0.7417, and the commonest class 0.7
#   log loss:  0.1848
#   AUC:       0.9746
name: Churn
output: 72
normalize: false
weights: "churn.weights.npy"
kernel: gaussian
method: nystrom
gamma: 0.0323
landmarks: "churn.landmarks.npy"
prepare:
  - {column: age, weight: 1.19, typical: 48, range: [18, 77], gap: 48, flag: 0.815, curve: [[18, -2.488], [19, -2.259], [24, -1.221], [30, -0.553], [35, -0.335], [41, -0.084], [48, 0.054], [54, 0.142], [60, 0.259], [66, 0.529], [72, 1.428], [76, 2.087], [77, 2.281]]}
  - {column: region, weight: 0.0908, typical: north, match: value, categories: ["", east, north, south, west]}
  - {column: plan, weight: 1.34, typical: basic, match: value, categories: [basic, plus, pro]}
  - {column: "monthly spend", weight: 1.68, typical: 33.49, range: [2.37, 590.22], gap: 33.49, flag: 1.05, curve: [[2.37, -2.708], [6.7, -1.848], [12.01, -1.12], [16.82, -0.798], [21.97, -0.323], [27.13, -0.188], [33.49, -0.125], [41.17, -0.05], [51.82, 0.429], [66.44, 0.735], [96.48, 1.269], [172.9, 1.973], [590.22, 3.811]]}
  - {column: "support calls", weight: 0.888, typical: 1, range: [0, 15], curve: [[0, -0.482], [1, -0.412], [2, -0.335], [3, -0.171], [4, 1.93], [6, 2.598], [9, 2.971], [15, 3.686]]}
  - {column: autopay, center: 0.382, scale: 0.4859, weight: 0.412, typical: 0, range: [0, 1]}
  - {column: "shoe size", weight: 0.105, typical: 41, range: [36, 46], curve: [[36, -1.874], [37, -1.328], [38, -0.857], [39, -0.478], [40, -0.178], [41, 0.072], [42, 0.344], [43, 0.609], [44, 0.882], [45, 1.189], [46, 1.524]]}
