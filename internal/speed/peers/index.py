"""Finds the nearest 10 of rows of 784 float32, and prints lines of JSON: index.py ROWS QUERIES [faiss]

The first line has the exact answers. With faiss, a line follows for each of two recalls, with the least time
of a query in FAISS's lists with PQ FastScan and exact rescoring. FAISS gets all queries in one call, on one thread.
"""

import json
import sys
import time

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float32]
Rows = NDArray[np.int64]
WANTED = 10


def exact(rows: Vectors, queries: Vectors) -> Rows:
    """Takes the rows less their mean, which keeps float32 from confusing two neighbours."""
    mean = rows[:60000].mean(axis=0)
    scores = np.empty((len(queries), 0), dtype=np.float32)
    nearest = np.empty((len(queries), 0), dtype=np.int64)
    for first in range(0, len(rows), 20000):
        part = rows[first : first + 20000] - mean
        numbers = np.tile(np.arange(first, first + len(part)), (len(queries), 1))
        scores = np.hstack([scores, (part * part).sum(axis=1) - 2 * (queries - mean) @ part.T])
        best = np.argpartition(scores, WANTED, axis=1)[:, :WANTED]
        scores = np.take_along_axis(scores, best, axis=1)
        nearest = np.take_along_axis(np.hstack([nearest, numbers]), best, axis=1)
    return nearest


def race(rows: Vectors, queries: Vectors, truth: Rows) -> None:
    """For each depth of rescoring, times the fewest probes that reach each recall."""
    import faiss

    count = 256 if len(rows) < 200_000 else 1024
    inner = faiss.index_factory(784, f"IVF{count},PQ392x4fs")
    inner.cp.niter = inner.pq.cp.niter = 10
    index = faiss.IndexRefineFlat(inner)
    sample = np.random.default_rng(0).choice(len(rows), min(len(rows), max(20_000, 50 * count)), replace=False)
    index.train(rows[sample])
    index.add(rows)
    faiss.omp_set_num_threads(1)

    def search() -> tuple[float, Rows]:
        start = time.perf_counter()
        found = index.search(queries, WANTED)[1]
        return 1e9 * (time.perf_counter() - start) / len(queries), found

    for recall in (0.95, 0.99):
        results: list[tuple[float, Rows]] = []
        for depth in (2, 3, 5, 10, 20):
            index.k_factor, inner.nprobe = depth, 1
            while inner.nprobe <= count // 4:
                found = search()[1]
                if np.mean([np.isin(a, b) for a, b in zip(found, truth)]) >= recall:
                    results += [search() for _ in range(7)]
                    break
                inner.nprobe += 1 + inner.nprobe // 6
        nanoseconds, found = min(results, key=lambda result: result[0])
        print(json.dumps({"Backend": f"FAISS {recall}", "Nearest": nanoseconds, "Found": found.tolist()}))


def main() -> None:
    rows, queries = (np.fromfile(path, dtype=np.float32).reshape(-1, 784) for path in sys.argv[1:3])
    truth = exact(rows, queries)
    print(json.dumps({"Backend": "exact", "Found": truth.tolist()}))
    if "faiss" in sys.argv[3:]:
        race(rows, queries, truth)


if __name__ == "__main__":
    main()
