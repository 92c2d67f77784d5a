"""Compare sketchgen train with XGBoost on regression tables.

    /usr/bin/python3 internal/speed/peers/tables.py SKETCHGEN TABLE...

A table is CSV with no header, and has its target last. The first tenth of its rows, in the order of
NumPy's RandomState(0).permutation, is the test set. It needs Debian's python3-xgboost.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import xgboost


def train(sketchgen: str, rows: np.ndarray, test: np.ndarray) -> tuple[dict, float]:
    """Return the report of train with default flags, and its seconds."""
    with tempfile.TemporaryDirectory() as folder:
        for name, part in (("rows.csv", rows), ("test.csv", test)):
            np.savetxt(Path(folder, name), part, delimiter=",", fmt="%.10g")
        command = [sketchgen, "train", "rows.csv", "-label", "-1", "-test", "test.csv", "-o", "model.yaml", "-json"]
        start = time.perf_counter()
        output = subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout
        return json.loads(output), time.perf_counter() - start


def boost(rows: np.ndarray, held: int) -> xgboost.Booster:
    """Return the better of two depths, each stopped early on the first rows."""
    judged, fitted = (xgboost.DMatrix(part[:, :-1], part[:, -1]) for part in (rows[:held], rows[held:]))
    models = [
        xgboost.train({"eta": 0.05, "max_depth": depth}, fitted, 2000, evals=[(judged, "held")], early_stopping_rounds=50, verbose_eval=False)
        for depth in (4, 8)
    ]
    best = min(models, key=lambda model: model.best_score)
    best = best[: best.best_iteration + 1]
    best.set_param("nthread", 1)
    return best


def nanoseconds(model: xgboost.Booster, x: np.ndarray, batch: int) -> float:
    """Return those of a row, in the best of several batches."""
    rows, least = np.resize(x, (batch, x.shape[1])).astype(np.float32), np.inf
    for _ in range(max(3, 2048 // batch)):
        start = time.perf_counter_ns()
        model.inplace_predict(rows)
        least = min(least, time.perf_counter_ns() - start)
    return least / batch


def main(sketchgen: str, *tables: str) -> None:
    print("table\terror\tXGBoost's\tseconds\tkernel\tfeatures\tns\tXGBoost's ns\tat batch\ttrees")
    for table in tables:
        rows = np.loadtxt(table, delimiter=",")
        rows, tenth = rows[np.random.RandomState(0).permutation(len(rows))], len(rows) // 10
        test, rows = rows[:tenth], rows[tenth:]
        report, seconds = train(sketchgen, rows, test)
        model = boost(rows, tenth)
        missed = np.sqrt(np.mean((model.inplace_predict(test[:, :-1]) - test[:, -1]) ** 2))
        fastest, batch = min((nanoseconds(model, rows[:, :-1], 4**k), 4**k) for k in range(8))
        spread = rows[:, -1].std()
        cells = [Path(table).name, f"{report['rmse'] / spread:.3f}", f"{missed / spread:.3f}", f"{seconds:.0f}", report["kernel"], report["output"]]
        print(*cells, f"{report['ns_per_row']:.0f}", f"{fastest:.0f}", batch, model.num_boosted_rounds(), sep="\t", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
