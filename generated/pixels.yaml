# The kernel of Image, from one transform that all factors share.
name: Pixels
input: 784
output: 4096
degree: 3
gamma: 0.5
coef0: 0.5
method: shared
