"""Searches rows of 784 float32, and prints a line of JSON for each peer: search.py ROWS QUERIES PEER..."""

import json
import sys
import timeit
from collections.abc import Callable

import numpy as np

rows, queries = (np.fromfile(path, dtype=np.float32).reshape(-1, 784) for path in sys.argv[1:3])


def report(peer: str, size: int, search: Callable[[], object], repeat: int, found: np.ndarray) -> None:
    nanoseconds = 1e9 * min(timeit.repeat(search, number=1, repeat=repeat))
    print(json.dumps({"Backend": peer, "Size": size, "Nearest": nanoseconds, "Found": found.tolist()}))


def nearest() -> np.ndarray:
    wide = rows.astype(np.float64)
    scores = np.einsum("ij,ij->i", wide, wide) - 2 * queries.astype(np.float64) @ wide.T
    return np.argpartition(scores, 10, axis=1)[:, :10]


def openblas() -> None:
    """Times the products alone, without the choice of the nearest."""
    products = np.empty(len(rows), dtype=np.float32)
    report("OpenBLAS", 4 * 784, lambda: np.dot(rows, queries[0], out=products), 50, nearest())


def faiss_index(factory: str) -> None:
    """Trains on as many rows as our axes are learnt from, and times one query a call."""
    import faiss

    if "AVX2" not in faiss.get_compile_options():
        sys.exit("this FAISS lacks its AVX2 kernels: take conda-forge's faiss=1.7.4=*cpu")
    index = inner = faiss.index_factory(784, factory)
    if isinstance(index, faiss.IndexPreTransform):
        faiss.downcast_VectorTransform(index.chain.at(0)).niter = 15
        inner = faiss.downcast_index(index.index)
    if hasattr(inner, "pq"):
        inner.pq.cp.niter = 10
    index.train(rows[:16384])
    index.add(rows)
    found = index.search(queries, 10)[1]
    report("FAISS " + factory, inner.code_size, lambda: index.search(queries[:1], 10), 30, found)


for name in sys.argv[3:]:
    if name == "openblas":
        openblas()
    else:
        faiss_index(name)
