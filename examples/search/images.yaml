# An index of images of 28×28 pixels.
name: Images
input: 784
method: rotation
bits: 1
index: float16
