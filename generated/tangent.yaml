# The neural tangent kernel of one ReLU layer.
name: Tangent
input: 128
output: 2048
kernel: ntk
