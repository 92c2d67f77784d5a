name: Rings
input: 3
output: 32
degree: 2
gamma: 0.5
coef0: 1
seed: 5
weights: rings.npy
