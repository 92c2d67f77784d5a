"""sketchgen train with default flags, judged by its generated code."""

import csv
import json
import os
import resource
import shutil
import subprocess
from pathlib import Path

import numpy as np
from suite import Outcome, Table


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(table: Table, sketchgen: str, folder: Path) -> Outcome:
    """Work in an empty folder. The seconds include reading the file, and the build with which train times its model."""

    def call(*command: str, rows: str = "") -> str:
        done = subprocess.run(command, cwd=folder, env=os.environ | {"GOMAXPROCS": "1"}, input=rows, capture_output=True, text=True, check=False)
        if done.returncode:
            raise SystemExit(f"{table.name}: {' '.join(command)}: {done.stderr}")
        return done.stdout

    with (folder / "rows.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([table.columns] * table.has_header + table.training)
    flags = {"-label": table.label, "-task": "classify" if table.classify else "regress", "-drop": ",".join(table.dropped), "-categories": ",".join(table.categories)}
    start = children_seconds()
    call(sketchgen, "train", "rows.csv", "-o", "model.yaml", *(f"{flag}={value}" for flag, value in flags.items() if value))
    seconds = children_seconds() - start

    call("go", "mod", "init", "timer")
    shutil.copy(Path(__file__).with_name("timer.go.txt"), folder / "main.go")
    call(sketchgen, "gen", "model.yaml")
    places = {column: table.columns.index(column) for column in table.inputs()}
    rows = [{column: row[at] for column, at in places.items()} for row in table.test]
    answer = json.loads(call("go", "run", ".", rows=json.dumps(rows if table.has_header else [list(row.values()) for row in rows])))
    source = sum(path.stat().st_size for path in folder.glob("model_sketch*"))
    return Outcome(table.error(np.array(answer["Predictions"]), answer["Classes"]), seconds, answer["Nanoseconds"], source)
