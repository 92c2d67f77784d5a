# Embedding vectors: the squared inner product.
name: Embedding
input: 128
output: 1024
degree: 2
