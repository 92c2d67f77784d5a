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


def nearest(among: np.ndarray) -> np.ndarray:
    wide = among.astype(np.float64)
    scores = np.einsum("ij,ij->i", wide, wide) - 2 * queries.astype(np.float64) @ wide.T
    return np.argpartition(scores, 10, axis=1)[:, :10]


def openblas() -> None:
    """Times the products alone, without the choice of the nearest."""
    products = np.empty(len(rows), dtype=np.float32)
    report("OpenBLAS", 4 * 784, lambda: np.dot(rows, queries[0], out=products), 50, nearest(rows))


def faiss_index(factory: str) -> None:
    import faiss

    index = faiss.index_factory(784, factory)
    if hasattr(index, "pq"):
        index.pq.cp.niter = 10
    index.train(rows[:10000])
    index.add(rows)
    # The others compare a query with what a code decodes to, which is quicker done for all queries at once.
    found = index.search(queries, 10)[1] if "LSH" in factory else nearest(index.reconstruct_n(0, len(rows)))
    report("FAISS " + factory, index.sa_code_size(), lambda: index.search(queries[:1], 10), 5, found)


for name in sys.argv[3:]:
    if name == "openblas":
        openblas()
    else:
        faiss_index(name)
