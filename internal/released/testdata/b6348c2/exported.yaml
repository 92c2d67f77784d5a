# Exported from scikit-learn.
name: "Exported"
input: 2
precision: "float64"
normalize: false
kernel: "gaussian"
gamma: 0.5
method: "nystrom"
landmarks: "exported.landmarks.npy"
weights: "exported.weights.npy"
prepare:
  - {column: "floor area", center: 84.08018867924528, scale: 107.03709321769114}
  - {column: "age", center: 19.78301886792453, scale: 11.286161769627885}
