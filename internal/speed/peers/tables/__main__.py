"""Compare sketchgen train with CatBoost, LightGBM and a linear model, and print the tables of docs/speed.md.

tables.tsv says where each table comes from. Save it in one of the folders as NAME.csv or NAME.csv.gz.
"""

import argparse
import os
import shutil
import tempfile
import warnings
from pathlib import Path
from statistics import geometric_mean

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy reads them

import ours
import rivals
import suite

HEADER = ["Table", "Rows × columns", "Error", "Best peer's", "Ratio", "Seconds", "CatBoost's", "ns", "CatBoost's", "Source, kB"]


def show(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def compare(tables: list[suite.Table], sketchgen: str) -> None:
    """Print a line for each table, and one for all. A ratio over 1 is a loss, and is bold."""
    show(*HEADER)
    show("---", *["---:"] * (len(HEADER) - 1))
    ratios, pairs = [], []
    for table in tables:
        with tempfile.TemporaryDirectory() as folder:
            own, peers = ours.run(table, sketchgen, Path(folder)), rivals.run(table)
        best, catboost = min(peers, key=lambda name: peers[name].error), peers["CatBoost"]
        ratios.append(own.error / peers[best].error)
        pairs.append((own, catboost))
        show(
            table.name, f"{len(table.training) + len(table.test):,} × {len(table.inputs())}",
            f"{own.error:.4f}", f"{peers[best].error:.4f} {best}", ("**{:.3f}**" if ratios[-1] > 1 else "{:.3f}").format(ratios[-1]),
            f"{own.seconds:.1f}", f"{catboost.seconds:.1f}", f"{own.nanoseconds:,.0f}", f"{catboost.nanoseconds:,.0f}", f"{own.source / 1000:,.0f}",
        )
    seconds = [f"{sum(outcome.seconds for outcome in side):.0f}" for side in zip(*pairs)]
    nanoseconds = [f"{geometric_mean(outcome.nanoseconds for outcome in side):,.0f}" for side in zip(*pairs)]
    show("All", "", "", "", f"{geometric_mean(ratios):.3f}", *seconds, *nanoseconds, "")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--sketchgen", default="sketchgen", help="the command")
    parser.add_argument("--only", help="names of tables, with commas between them")
    flags = parser.parse_args()
    sketchgen = shutil.which(flags.sketchgen)
    if not sketchgen:
        parser.error(f"{flags.sketchgen} is no command: install sketchgen, or name it with --sketchgen")
    lines = suite.lines()
    names = flags.only.split(",") if flags.only else [line["name"] for line in lines]
    if unknown := set(names) - {line["name"] for line in lines}:
        parser.error(f"tables.tsv lacks {', '.join(sorted(unknown))}")
    tables = [suite.load(line, flags.folders) for line in lines if line["name"] in names]
    warnings.simplefilter("ignore")  # The peers warn of every solver that stops early.
    for group in dict.fromkeys(table.group for table in tables):
        compare([table for table in tables if table.group == group], os.path.abspath(sketchgen))


if __name__ == "__main__":
    main()
