# Embeddings in 48 bytes each, on the principal axes of some made-up rows, for search by inner product.
name: Passages
input: 128
method: rotation
axes: passages_axes.npy
metric: dot
center: passages_center.npy
