# Random Fourier features of the Gaussian kernel.
name: Fourier
input: 128
output: 2048
kernel: gaussian
