"""The tables of the comparison, and their files."""

import csv
import gzip
from dataclasses import dataclass
from pathlib import Path

import numpy as np

Cells = list[list[str]]


@dataclass(frozen=True)
class Table:
    """One line of tables.tsv, with its rows as they are written. Columns with no header are named from 1."""

    name: str
    group: str
    label: str
    classify: bool
    dropped: list[str]  # ids, and columns that give the label away
    categories: list[str]  # that look like numbers
    texts: list[str]  # only the peers are told of these
    has_header: bool
    columns: list[str]
    training: Cells
    test: Cells

    def labels(self, rows: Cells) -> list[str]:
        at = self.columns.index(self.label)
        return [row[at].strip() for row in rows]

    def inputs(self) -> list[str]:
        return [column for column in self.columns if column != self.label and column not in self.dropped]

    def error(self, predictions: np.ndarray, classes: list[str]) -> float:
        """Return the log loss on the test rows, or their rmse over the deviation of their labels."""
        labels = self.labels(self.test)
        if self.classify:
            chances = predictions[np.arange(len(labels)), [classes.index(label) for label in labels]]
            return float(-np.log(np.maximum(chances, 1e-15)).mean())
        truth = np.array(labels, dtype=float)
        return float(np.sqrt(np.mean((predictions.ravel() - truth) ** 2)) / truth.std())


def read_cells(path: Path) -> Cells:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", newline="", encoding="utf-8-sig", errors="replace") as file:
        return [row for row in csv.reader(file, skipinitialspace=True) if row]


def find(folders: list[Path], *names: str) -> Path | None:
    return next((folder / name for folder in folders for name in names if (folder / name).exists()), None)


def load(line: dict[str, str], folders: list[Path]) -> Table:
    """Read NAME/train.csv.gz and NAME/test.csv.gz, or else cut NAME.csv at random."""
    name, skip = line["name"], int(line["header"] == "yes")
    if cut := find(folders, f"{name}/train.csv.gz"):
        cells = read_cells(cut)
        training, test = cells[skip:], read_cells(cut.with_name("test.csv.gz"))[skip:]
    elif whole := find(folders, f"{name}.csv", f"{name}.csv.gz"):
        cells = read_cells(whole)
        rows = [cells[skip + i] for i in np.random.RandomState(0).permutation(len(cells) - skip)]
        held = len(rows) // (5 if line["set"] == "mixed" else 10)
        training, test = rows[held:], rows[:held]
    else:
        raise SystemExit(f"no folder has {name}.csv: get it from GitHub, where it is {line['source']}")
    columns = cells[0] if skip else [str(i + 1) for i in range(len(cells[0]))]
    dropped, categories, texts = ([item for item in line[key].split(",") if item] for key in ("drop", "categories", "text"))
    return Table(name, line["set"], line["label"], line["task"] == "classify", dropped, categories, texts, bool(skip), columns, training, test)


def lines() -> list[dict[str, str]]:
    with Path(__file__).with_name("tables.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@dataclass(frozen=True)
class Outcome:
    """What one learner made of a table. A figure that was not measured is 0."""

    error: float
    seconds: float  # of a processor, to train
    nanoseconds: float = 0  # of a prediction
    source: int = 0  # bytes of generated code
