"""Prints a peer's nanoseconds a row at its best batch size: python.py PEER INPUT OUTPUT DEGREE."""

import functools
import sys
import timeit
from collections.abc import Callable

import numpy as np

Work = Callable[[], object]

peer = sys.argv[1]
inputs, outputs, degree = map(int, sys.argv[2:])


def normals(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(shape, dtype=np.float32) / 16


def sklearn(rows: int) -> Work:
    from sklearn.kernel_approximation import PolynomialCountSketch

    x = normals(rows, inputs)
    return functools.partial(PolynomialCountSketch(degree=degree, n_components=outputs).fit(x).transform, x)


def rbfsampler(rows: int) -> Work:
    from sklearn.kernel_approximation import RBFSampler

    x = normals(rows, inputs)
    return functools.partial(RBFSampler(n_components=outputs).fit(x).transform, x)


def sgemm(rows: int) -> Work:
    """The matrix products alone, into memory that is ready."""
    x, matrix = normals(rows, inputs), normals(inputs, degree * outputs)
    return functools.partial(np.matmul, x, matrix, out=normals(rows, degree * outputs))


def tensorsketch(rows: int, nonzeros: int = 0) -> Work:
    import torch

    torch.set_num_threads(1)
    tables = [(torch.randint(outputs, (inputs,)), torch.randn(inputs).sign()) for _ in range(degree)]
    x, index = torch.randn(rows, nonzeros or inputs), torch.randint(inputs, (rows, nonzeros))

    def spectrum(buckets: torch.Tensor, signs: torch.Tensor) -> torch.Tensor:
        z = torch.zeros(rows, outputs)
        if nonzeros:
            return torch.fft.rfft(z.scatter_add_(1, buckets[index], signs[index] * x))
        return torch.fft.rfft(z.index_add_(1, buckets, signs * x))

    return lambda: torch.fft.irfft(functools.reduce(torch.Tensor.mul_, (spectrum(*t) for t in tables)))


prepare = {
    "sklearn": sklearn,
    "rbfsampler": rbfsampler,
    "sgemm-avx512": sgemm,
    "sgemm-avx2": sgemm,
    "torch": tensorsketch,
    "torch-sparse": functools.partial(tensorsketch, nonzeros=100),
}[peer]
print(1e9 * min(min(timeit.repeat(prepare(rows), number=1, repeat=5)) / rows for rows in (16, 128, 512)))
