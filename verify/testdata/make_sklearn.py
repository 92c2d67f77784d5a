#!/usr/bin/python3
"""Prints sklearn.txt: features that scikit-learn computes, for `compat: sklearn`.

    /usr/bin/python3 verify/testdata/make_sklearn.py > verify/testdata/sklearn.txt
"""
import numpy as np
import sklearn
from sklearn.kernel_approximation import PolynomialCountSketch, RBFSampler


def wave(length: int) -> np.ndarray:
    return ((7 * np.arange(length) + 3) % 11 - 5)[None, :] / 16


def report(flags: str, features: np.ndarray) -> None:
    print(flags, "|", *(f"{value:.15g}" for value in features[0]))


def polynomial(length: int, output: int, degree: int, gamma: float, coef0: float, seed: int) -> None:
    sketch = PolynomialCountSketch(degree=degree, gamma=gamma, coef0=coef0, n_components=output, random_state=seed)
    report(
        f"-input {length} -output {output} -degree {degree} -gamma {gamma} -coef0 {coef0} -seed {seed}",
        sketch.fit_transform(wave(length)),
    )


def gaussian(length: int, output: int, gamma: float, seed: int) -> None:
    sampler = RBFSampler(gamma=gamma, n_components=output, random_state=seed)
    report(f"-kernel gaussian -input {length} -output {output} -gamma {gamma} -seed {seed}", sampler.fit_transform(wave(length)))


def main() -> None:
    print(f"# Made by {__file__.rsplit('/', 1)[-1]} with scikit-learn {sklearn.__version__}: spec flags | features.")
    print("# The input is x[i] = ((7i + 3) mod 11 - 5)/16.")
    for degree in range(1, 6):
        for output, coef0 in (16, 0), (14 + 8 * degree, 1.5), (15, 2), (13, 0):
            polynomial(3 + 5 * degree, output, degree, 1 / degree, coef0, seed=10 * degree + output)
    polynomial(5, 1, 2, 1, 1, seed=0)  # NumPy draws nothing for a single bucket.
    polynomial(700, 100, 2, 1, 0, seed=2**32 - 1)  # The generator's state turns over several times.
    gaussian(7, 33, 0.5, seed=1)  # An odd number of normals leaves one unused.
    gaussian(100, 40, 30, seed=2**32 - 1)
    gaussian(1, 1, 1, seed=0)


if __name__ == "__main__":
    main()
