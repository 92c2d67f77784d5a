# A classifier on the kernel's values at 40 landmarks. Those and its weights are made up.
name: Sites
input: 6
kernel: matern12
sigma: 2
method: nystrom
landmarks: sites_landmarks.npy
weights: sites_weights.npy
