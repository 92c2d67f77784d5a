"""CatBoost, LightGBM and a linear model, each on one thread."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import catboost
import lightgbm
import numpy as np
import pandas as pd
from sklearn import (
    compose,
    impute,
    linear_model,
    model_selection,
    pipeline,
    preprocessing,
)
from sklearn.feature_extraction.text import TfidfVectorizer
from suite import Outcome, Table

GAPS = ["", "NA", "N/A", "NaN", "nan", "None", "NULL", "null"]


@dataclass
class Frames:
    """A table as pandas has it."""

    table: Table
    x: pd.DataFrame
    test: pd.DataFrame
    y: np.ndarray
    classes: list[str]
    categories: list[str]

    def outcome(self, model: Any, test: Any, seconds: float, nanoseconds: float = 0) -> Outcome:
        predictions = model.predict_proba(test) if self.table.classify else model.predict(test)
        return Outcome(self.table.error(predictions, self.classes), seconds, nanoseconds)


def frames(table: Table) -> Frames:
    both = pd.DataFrame(table.training + table.test, columns=table.columns, dtype=object)[table.inputs()]
    categories = []
    for column in both.columns.difference(table.texts, sort=False):
        is_gap = both[column].isin(GAPS)
        numbers = pd.to_numeric(both[column].mask(is_gap), errors="coerce")
        if column in table.categories or numbers[~is_gap].isna().any():
            both[column] = both[column].mask(is_gap, "")
            categories.append(column)
        else:
            both[column] = numbers
    labels, rows = table.labels(table.training), len(table.training)
    classes = sorted(set(labels)) if table.classify else []
    y = np.array([classes.index(label) for label in labels]) if classes else np.array(labels, dtype=float)
    return Frames(table, both[:rows], both[rows:], y, classes, categories)


def timed(clock: Callable[[], float], work: Callable[[], object]) -> float:
    start = clock()
    work()
    return clock() - start


def with_catboost(f: Frames) -> Outcome:
    """It has its defaults. Its time is for a row among all test rows, whose categories are hashed beforehand."""
    kinds = {"cat_features": f.categories, "text_features": f.table.texts or None, "thread_count": 1}
    learner = catboost.CatBoostClassifier if f.classes else catboost.CatBoostRegressor
    model = learner(random_seed=0, thread_count=1, verbose=False, allow_writing_files=False)
    seconds = timed(time.process_time, lambda: model.fit(catboost.Pool(f.x, f.y, **kinds)))
    test, predict = catboost.Pool(f.test, **kinds), model.predict_proba if f.classes else model.predict
    batch = min(timed(time.perf_counter, lambda: predict(test, thread_count=1)) for _ in range(10))
    return f.outcome(model, test, seconds, 1e9 * batch / len(f.test))


def with_lightgbm(f: Frames) -> Outcome | None:
    """A fifth of the rows says how many trees to grow on all. It reads no text."""
    kinds = {column: pd.CategoricalDtype(sorted(set(f.x[column]))) for column in f.categories}
    x, test = (part.drop(columns=f.table.texts).astype(kinds) for part in (f.x, f.test))
    if x.columns.empty:
        return None
    learner = lightgbm.LGBMClassifier if f.classes else lightgbm.LGBMRegressor
    model = learner(learning_rate=0.05, n_estimators=3000, random_state=0, n_jobs=1, verbose=-1)

    def train() -> None:
        most, rest, y_most, y_rest = model_selection.train_test_split(x, f.y, test_size=0.2, random_state=0, stratify=f.y if f.classes else None)
        model.fit(most, y_most, eval_set=[(rest, y_rest)], callbacks=[lightgbm.early_stopping(50, verbose=False)])
        model.set_params(n_estimators=max(1, model.best_iteration_)).fit(x, f.y)

    return f.outcome(model, test, timed(time.process_time, train))


def with_linear(f: Frames) -> Outcome:
    """It takes scaled numbers, one input for each category, and tf-idf. Three folds pick its penalty."""
    numbers = list(f.x.columns.difference(f.categories + f.table.texts, sort=False))
    inputs = compose.make_column_transformer(
        (pipeline.make_pipeline(impute.SimpleImputer(strategy="median", add_indicator=True), preprocessing.StandardScaler()), numbers),
        (preprocessing.OneHotEncoder(min_frequency=3, handle_unknown="infrequent_if_exist"), f.categories),
        *((TfidfVectorizer(), column) for column in f.table.texts),
        sparse_threshold=0.1,
    )
    if f.classes:
        head = linear_model.LogisticRegressionCV(Cs=np.logspace(-3, 2, 6), cv=3, scoring="neg_log_loss", max_iter=300)
    else:
        head = linear_model.RidgeCV(alphas=np.logspace(-1, 4, 6), cv=3, scoring="neg_mean_squared_error")
    model = pipeline.make_pipeline(inputs, head)
    return f.outcome(model, f.test, timed(time.process_time, lambda: model.fit(f.x, f.y)))


def run(table: Table) -> dict[str, Outcome]:
    f = frames(table)
    outcomes = {"CatBoost": with_catboost(f), "LightGBM": with_lightgbm(f), "linear": with_linear(f)}
    return {name: outcome for name, outcome in outcomes.items() if outcome}
