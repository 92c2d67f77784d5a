# 512 sign bits for each embedding, for search by angle.
name: Angles
input: 128
output: 512
kernel: angular
method: srht
