"""Writes made-up rows as other programs save them, for the tests in written_test.go.

    python write.py FOLDER ROWS LENGTH [NAME ...]

Each file vectors* has the matrix of vectors.npy, each table* the rows of table.csv, and each zoned* those of zoned.csv.
With names, only those files are written. The folder "written" comes from

    python write.py written 12 5 $(ls written)
"""

import decimal
import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import numpy.typing as npt
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import safetensors.numpy

Matrix = npt.NDArray[np.float32]
Writers = dict[str, Callable[[Path], object]]

CODECS = ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]


def arrow(table: Any, **options: Any) -> Callable[[Path], object]:
    """Several row groups, each with several pages and their checksums."""
    usual = {"row_group_size": table.num_rows // 2 + 1, "data_page_size": 2000, "write_page_checksum": True}
    return partial(pq.write_table, table, **(usual | options))


def duck(rows: Any, query: str, options: str) -> Callable[[Path], object]:
    return lambda path: duckdb.connect().register("t", rows).execute(f"COPY ({query}) TO '{path}' ({options})")


def lines(rows: list[Any], indent: int | None = None) -> Callable[[Path], object]:
    return lambda path: path.write_text("".join(json.dumps(row, indent=indent) + "\n" for row in rows))


def bfloat16(x: Matrix) -> bytes:
    """NumPy lacks the type, so the library that writes safetensors cannot be given it."""
    data = (x.view(np.uint32) >> 16).astype("<u2").tobytes()
    header = json.dumps({"x": {"dtype": "BF16", "shape": x.shape, "data_offsets": [0, len(data)]}}).encode()
    return len(header).to_bytes(8, "little") + header + data


def vector_writers(x: Matrix) -> Writers:
    rows, length = x.shape
    ids = np.arange(rows)
    texts = [f'# Note {i}, on "things"\nand [more]' if i % 3 == 0 else f"note {i}" for i in ids]
    frame = pd.DataFrame({"text": texts, "id": ids, "embedding": list(x)})
    listed = frame.assign(embedding=x.tolist())
    table = pa.Table.from_pandas(frame)
    polars = pl.from_arrow(table)
    assert isinstance(polars, pl.DataFrame)

    def of_type(item: Any, make: Any) -> Any:
        column = pa.FixedSizeListArray.from_arrays(pa.array(x.ravel()).cast(item), length).cast(make(item))
        return table.set_column(2, "embedding", column)

    def printed(spell: Callable[[Matrix], str], **options: Any) -> Callable[[Path], object]:
        return partial(frame.assign(embedding=[spell(row) for row in x]).to_csv, **options)

    def postgres(brackets: str) -> Callable[[Path], object]:
        cells = [brackets[0] + ",".join(map(str, row)) + brackets[1] for row in x]
        return lambda path: path.write_text("".join(f"{i}\t\\N\t{cell}\n" for i, cell in enumerate(cells)))

    crowded = pa.table({
        "image": [bytes([i % 256, 255]) for i in ids],
        "tags": [["a", "b"][: i % 3] for i in ids],
        "tokens": [list(range(1 + i % 5)) for i in ids],
        "spans": [[{"from": 1, "to": 2}] for _ in ids],
        "counts": pa.array([[("a", 1)] for _ in ids], pa.map_(pa.string(), pa.int32())),
        "doc": [{"title": None, "vector": row} for row in x.tolist()],
    })
    batch = [{"custom_id": f"r{i}", "response": {"body": {"data": [{"index": 0, "embedding": row}]}}, "error": None}
             for i, row in enumerate(x.tolist())]
    split = {"use_dictionary": False, "use_byte_stream_split": ["embedding.list.element"]}
    writers: Writers = {
        ".npy": lambda path: np.save(path, x),
        "-pandas.parquet": frame.set_axis(ids[::-1] ** 2).to_parquet,
        "-fastparquet.parquet": partial(listed.to_parquet, engine="fastparquet", object_encoding={"text": "utf8", "embedding": "json"}),
        "-polars.parquet": polars.write_parquet,
        "-polars-array.parquet": polars.cast({"embedding": pl.Array(pl.Float32, length)}).write_parquet,
        "-duckdb.parquet": duck(table, f"SELECT id, embedding::FLOAT[{length}] AS e FROM t", "FORMAT parquet"),
        "-duckdb-v2.parquet": duck(table, "FROM t", "FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd"),
        "-half.parquet": arrow(of_type(pa.float16(), lambda item: pa.list_(item, length))),
        "-half-split.parquet": arrow(of_type(pa.float16(), pa.list_), **split),
        "-large.parquet": arrow(of_type(pa.float64(), pa.large_list), use_compliant_nested_type=False),
        "-split.parquet": arrow(table, **split),
        "-crowded.parquet": arrow(crowded),
        "-flat.parquet": pd.DataFrame(x).rename(columns=str).set_axis(ids[::-1] ** 2).to_parquet,
        "-strings.parquet": arrow(pa.table({"embedding": [str(row) for row in x.tolist()]})),
        "-pandas.jsonl": partial(frame.to_json, orient="records", lines=True),
        "-pandas.json": partial(frame.to_json, orient="records", indent=1),
        "-values.json": partial(frame.to_json, orient="values"),
        "-polars.ndjson": polars.write_ndjson,
        "-batch.jsonl": lines(batch),
        "-indented.json": lines(batch, indent=2),
        "-bare.jsonl": lines(x.tolist()),
        "-bare.txt": lines(x.tolist()),
        "-matrix.json": lines([x.tolist()]),
        "-pandas.jsonl.zst": lambda path: path.write_bytes(pa.compress(frame.to_json(orient="records", lines=True).encode(), "zstd", asbytes=True)),
        "-numpy.csv": frame.to_csv,
        "-numpy.tsv": partial(frame.to_csv, sep="\t", index=False),
        "-alone.csv": partial(frame[["embedding"]].to_csv, index=False),
        "-list.csv": partial(listed.to_csv, index=False),
        "-repr.csv": printed(repr, sep=";"),
        "-scalars.csv": printed(lambda row: str(list(row)), header=False),
        "-duckdb.csv": duck(table, "FROM t", "FORMAT csv"),
        "-pgvector.tsv": postgres("[]"),
        "-postgres.tsv": postgres("{}"),
        ".npz": lambda path: np.savez(path, x),
        "-packed.npz": lambda path: np.savez_compressed(path, ids=ids, texts=np.array(texts, object), x=np.asfortranarray(x), model="m"),
        ".safetensors": lambda path: safetensors.numpy.save_file({"ids": ids, "x": x.astype(np.float16)}, path, {"by": "test"}),
        "-double.safetensors": lambda path: safetensors.numpy.save_file({"x": x.astype(np.float64)}, path),
        "-bfloat.safetensors": lambda path: path.write_bytes(bfloat16(x)),
        ".fbin": lambda path: path.write_bytes(np.array(x.shape, "<u4").tobytes() + x.tobytes()),
        ".f16bin": lambda path: path.write_bytes(np.array(x.shape, "<u4").tobytes() + x.astype("<f2").tobytes()),
    }
    for codec in CODECS:
        writers[f"-{codec}.parquet"] = arrow(table, compression=codec)
        writers[f"-{codec}-v2.parquet"] = arrow(table, compression=codec, data_page_version="2.0", use_dictionary=False)
    return {"vectors" + name: write for name, write in writers.items()}


def table_writers(random: np.random.Generator, rows: int) -> Writers:
    def column(values: Any, dtype: Any) -> Any:
        return pd.Series(values, dtype=dtype).mask(random.random(rows) < 0.2)

    ticks = random.integers(-(10**11), 18 * 10**11, rows)
    # Near 1970, milliseconds have the size of seconds, and are refused.
    moments = pd.Series(pd.to_datetime(np.where(ticks < 2 * 10**11, ticks - 4 * 10**11, ticks), unit="ms"))
    frame = pd.DataFrame({
        "single": column(random.normal(5, size=rows).round(3), "float32"),
        "double": column(random.normal(size=rows).round(9), "float64"),
        "small": column(random.integers(-128, 128, rows), "Int8"),
        "count": column(random.integers(0, 2**32, rows), "UInt32"),
        "large": column(random.integers(0, 2**64, rows, np.uint64), "UInt64"),
        "flag": column(random.random(rows) < 0.5, "boolean"),
        "plan": column(random.choice(["basic", "plus, more", 'Zoë\'s "best"'], rows), "category"),
        "price": column([f"${n:,}.50" for n in random.integers(0, 5000, rows)], object),
        "date": column(moments.dt.floor("D"), "datetime64[ms]"),
        "time": column(moments, "datetime64[ns]"),
        "y": random.choice(["no", "yes"], rows),
    })
    # JSON has no zones, and writers differ in the types that they know.
    zoned = frame.assign(time=frame["time"].dt.tz_localize("UTC").dt.tz_convert("America/New_York"))
    table = pa.Table.from_pandas(frame)
    cast = table.cast(pa.schema([
        field.with_type({"date": pa.date32(), "time": pa.timestamp("us"), "plan": pa.large_string()}.get(field.name, field.type))
        for field in table.schema
    ]))
    exact = [None if np.isnan(x) else decimal.Decimal(f"{x:.9f}") for x in frame["double"]]
    cast = cast.set_column(1, "double", pa.array(exact, pa.decimal128(15, 9)))
    polars = pl.from_arrow(cast)
    assert isinstance(polars, pl.DataFrame)
    deltas = {"small": "DELTA_BINARY_PACKED", "large": "DELTA_BINARY_PACKED", "count": "BYTE_STREAM_SPLIT",
              "plan": "DELTA_BYTE_ARRAY", "price": "DELTA_LENGTH_BYTE_ARRAY", "double": "DELTA_BYTE_ARRAY"}
    short = frame.assign(single=[float(str(x)) for x in frame["single"].to_numpy()])
    sparse = [{key: value for key, value in row.items() if i == 0 or value is not None}
              for i, row in enumerate(json.loads(short.to_json(orient="records", date_format="iso")))]
    writers: Writers = {
        "table.csv": partial(frame.to_csv, index=False),
        "table-pandas.parquet": frame.set_axis(np.arange(rows)[::-1] ** 2).to_parquet,
        "table-fastparquet.parquet": partial(frame.to_parquet, engine="fastparquet", compression="LZ4"),
        "table-cast.parquet": arrow(cast),
        "table-integers.parquet": arrow(cast, store_decimal_as_integer=True, coerce_timestamps="ms"),
        "table-deltas.parquet": arrow(cast, use_dictionary=False, column_encoding=deltas, data_page_version="2.0"),
        "table-int96.parquet": arrow(table, use_deprecated_int96_timestamps=True),
        "table-polars.parquet": polars.write_parquet,
        "table-duckdb.parquet": duck(cast, "FROM t", "FORMAT parquet"),
        "table-duckdb-v2.parquet": duck(cast, "FROM t", "FORMAT parquet, PARQUET_VERSION v2"),
        "table-epoch.jsonl": partial(short.to_json, orient="records", lines=True, date_format="epoch"),
        "table-sparse.jsonl": lines([row if i == 0 else dict(reversed(row.items())) for i, row in enumerate(sparse)]),
        "table-polars.ndjson": polars.cast({"double": pl.Float64}).write_ndjson,
        "zoned.csv": partial(zoned.to_csv, index=False),
        "zoned-fastparquet.parquet": partial(zoned.to_parquet, engine="fastparquet"),
        "zoned-polars.parquet": pl.from_pandas(zoned).write_parquet,
        "zoned-pandas.parquet": zoned.to_parquet,
    }
    return writers


def main() -> None:
    folder, rows, length, *names = sys.argv[1:]
    pd.options.future.infer_string = False  # fastparquet cannot write the newer strings.
    random = np.random.default_rng(1)
    # Every type of float holds these exactly, and prints them whole.
    x = (random.integers(-127, 128, (int(rows), int(length))) / 64).astype(np.float32)
    for name, write in (vector_writers(x) | table_writers(random, int(rows))).items():
        if name in names or not names:
            write(Path(folder, name))


if __name__ == "__main__":
    main()
