# An index of short text embeddings: a bit for each input to scan, and float16 to rescore.
name: Notes
input: 384
method: rotation
bits: 1
metric: cosine
index: float16
