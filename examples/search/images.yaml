# An image of 28×28 pixels in 106 bytes.
name: Images
input: 784
method: rotation
bits: 1
