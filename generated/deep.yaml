# A high degree, where a plain product would be all noise.
name: Deep
input: 256
output: 4096
degree: 15
gamma: 0.125
coef0: 0.875
normalize: true
method: tree
