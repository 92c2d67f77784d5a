# Text embeddings in 776 bytes each, for search by cosine.
name: Docs
input: 1536
method: rotation
bits: 4
metric: cosine
