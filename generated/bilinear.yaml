# Compact bilinear pooling of 512 channels.
name: Bilinear
input: 512
output: 8192
degree: 2
