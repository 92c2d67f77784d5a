"""Writes odd.parquet, whose columns each need care, for the tests in frame_test.go.

    python odd.py
"""

import datetime

import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 260
WAIT = datetime.timedelta(seconds=90.5)
NOON = datetime.datetime(2024, 7, 1, 12, tzinfo=datetime.UTC)

columns = {
    "late": pa.array([None] * (ROWS - 1) + [[0.5, 2.0]]),
    "epoch": pa.array([None] * (ROWS - 1) + [1728000000]),
    "nested": pa.array([[[1.0, 2.0], [3.0, 4.0]]] * ROWS),
    "ragged": pa.array([[[1.0], [2.0, 3.0, 4.0]]] * ROWS),
    "holed": pa.array([[[1.0, 2.0], None, [3.0, 4.0]]] * ROWS),
    "tags": pa.array([[1], [1], [1], [1, 2]] * (ROWS // 4)),
    "local": pa.array([NOON] * ROWS, pa.timestamp("us", "America/New_York")),
    "waits": pa.array([[WAIT, WAIT]] * ROWS, pa.list_(pa.duration("us"))),
    "s": pa.array([90] * ROWS, pa.duration("s")),
    **{unit: pa.array([WAIT] * ROWS, pa.duration(unit)) for unit in ["ms", "us", "ns"]},
}
pq.write_table(pa.table(columns), "odd.parquet", compression="zstd", write_statistics=False)
