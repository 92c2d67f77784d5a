# PolynomialCountSketch(degree=3, gamma=0.5, coef0=1, n_components=1000, random_state=0)
# for the 64 pixels of scikit-learn's digits.
name: Twin
input: 64
output: 1000
degree: 3
gamma: 0.5
coef0: 1
precision: float64
compat: sklearn
