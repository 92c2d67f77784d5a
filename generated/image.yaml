# 28×28 images at unit length: the cubic kernel (x·y/2 + 1/2)^3.
name: Image
input: 784
output: 4096
degree: 3
gamma: 0.5
coef0: 0.5
