"""Export a fitted scikit-learn pipeline as a sketchgen spec.

    from sketchgen_export import export
    export(pipeline, "churn.yaml")

The pipeline has, in this order: any imputers, scalers and encoders, which may be in a ColumnTransformer;
an optional Normalizer; an optional RBFSampler, PolynomialCountSketch or Nystroem; and a linear model.
`sketchgen gen churn.yaml` then writes Go that gives the same predictions.

The first steps turn the cells of a row into *features*, and the spec's key prepare turns them into *inputs*.
The export traces each feature to its column, and writes an entry of prepare for each column. Where the
inputs are not the features themselves, the weights, the frequencies or the landmarks make up for it.
"""

from __future__ import annotations

import hashlib
import io
import json
import math
import numbers
import os
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import Enum, auto
from pathlib import Path
from typing import Any, Union

import numpy as np
from scipy import sparse, special
from sklearn.base import clone, is_classifier
from sklearn.compose import ColumnTransformer
from sklearn.impute import MissingIndicator, SimpleImputer
from sklearn.kernel_approximation import Nystroem, PolynomialCountSketch, RBFSampler
from sklearn.linear_model import PoissonRegressor
from sklearn.metrics.pairwise import pairwise_kernels
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import (
    FunctionTransformer,
    MaxAbsScaler,
    MinMaxScaler,
    Normalizer,
    OneHotEncoder,
    OrdinalEncoder,
    RobustScaler,
    StandardScaler,
)
from sklearn.utils.validation import check_is_fitted

Keys = dict[str, Any]

# sketchgen raises the kernel of each landmark with itself by this share.
JITTER = 1e-6

# sketchgen reads no spec of more bytes, and no matrix of more numbers.
MOST_BYTES, MOST_NUMBERS = 2 << 20, 1 << 26

# This starts a spec that may be replaced.
HEADING = "# Exported from scikit-learn."

# A missing cell. NaN is unequal to itself, so dicts and tuples find only this one object, which _cell returns for every NaN.
GAP = math.nan

# sketchgen takes these texts for a gap, in any case of letters.
GAP_WORDS = {"", "na", "n/a", "n.a.", "<na>", "nan", "null", "\\n", "none", "missing", "?", "-", "--", "\u2013", "\u2014", "."}
GAP_WORDS |= {"#n/a", "#na", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!"}


def export(pipeline: Any, path: str | os.PathLike[str], name: str | None = None, precision: str = "float64") -> None:
    """Write the spec to path, and the files that it names beside it.

    name is the Go type, and by default comes from the file's name. With the precision float32, a
    prediction is about twice as fast; a warning says if it may keep fewer than four digits.
    A fitted search, such as GridSearchCV, stands for its best pipeline.
    Only the files of an earlier export to the same path are replaced.
    A pipeline that no spec can repeat is a ValueError.
    """
    if precision not in ("float32", "float64"):
        raise ValueError(f"the precision {precision!r} is unknown: use float32 or float64")
    path = Path(path)
    steps = _steps(pipeline)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "X does not have valid feature names")  # The model is asked about made-up rows.
        coefficients, intercepts, about = _linear(steps.model)
    sketch, table = steps.sketch, _table(steps)
    words = re.findall(r"[A-Za-z][A-Za-z0-9]*", path.stem)
    keys: Keys = {"name": name or "".join(word[0].upper() + word[1:] for word in words) or "Model", "input": table.matrix.shape[1]}
    keys |= {"precision": precision, "normalize": steps.normalizer is not None}

    weights = coefficients  # as the generated code has them
    arrays: dict[str, np.ndarray] = {}
    if sketch is None:
        # A score is the inner product with one landmark, so the source grows with the inputs, and not with their square.
        keys |= _polynomial(1, 1, 0) | {"method": "nystrom"}
        arrays["landmarks"], folded = _directions(coefficients @ table.matrix)
        intercepts = intercepts + coefficients @ table.offsets
        coefficients, about["folded"] = folded @ _cholesky(arrays["landmarks"], keys), folded.tolist()
    elif isinstance(sketch, Nystroem):
        keys |= _landmark_keys(sketch)
        points = _dense(sketch.components_)
        arrays["landmarks"] = points if table.is_plain() else (points - table.offsets) @ table.matrix
        weights = coefficients @ _dense(sketch.normalization_)
        coefficients, about["folded"] = weights @ _cholesky(arrays["landmarks"], keys), weights.tolist()
    elif isinstance(sketch, RBFSampler) and not (table.is_plain() and _has_seed(sketch, "random_weights_")):
        keys |= {"kernel": "gaussian", "gamma": _gamma(sketch), "features": "phase", "output": coefficients.shape[1]}
        frequencies, phases = _dense(sketch.random_weights_.T), _dense(sketch.random_offset_)
        if not table.is_plain():
            frequencies, phases = frequencies @ table.matrix, (phases + frequencies @ table.offsets) % (2 * np.pi)
        arrays["scales"] = np.column_stack([frequencies, phases, np.ones(len(phases))])
    else:
        keys |= _drawn_keys(sketch) | {"output": coefficients.shape[1]}
    if precision == "float32":
        _warn_of_rounding(table.features, sketch, keys, weights, intercepts)

    about |= {"imported": True, "fingerprint": _fingerprint(keys | {"output": coefficients.shape[1]}, arrays, table.entries)}
    arrays["weights"] = np.column_stack([coefficients, intercepts])
    _save(path, _remarks(steps, about), keys, table.entries, arrays, about)


@dataclass
class Steps:
    """The steps of a pipeline, by their roles."""

    front: list[Any]  # imputers, scalers, encoders and ColumnTransformers
    normalizer: Any  # or None
    sketch: Any  # or None
    model: Any


def _flatten(step: Any) -> list[Any]:
    """Return the steps that do something, out of any pipelines and searches."""
    step = getattr(step, "best_estimator_", step)
    if isinstance(step, Pipeline):
        return [inner for _, part in step.steps for inner in _flatten(part)]
    return [] if step is None or isinstance(step, str) else [step]


def _steps(pipeline: Any) -> Steps:
    steps = _flatten(pipeline)
    found = ", ".join(type(step).__name__ for step in steps)
    model = steps.pop() if steps else None
    sketch = steps.pop() if steps and type(steps[-1]) in (RBFSampler, PolynomialCountSketch, Nystroem) else None
    normalizer = steps.pop() if steps and type(steps[-1]) is Normalizer and steps[-1].norm == "l2" else None
    unknown = [step for step in steps if type(step) not in TRACERS]
    if unknown or model is None:
        raise ValueError(
            f"the steps are {found}, and {type((unknown or [model])[0]).__name__} cannot be exported in that place: "
            "use imputers, scalers and encoders, then an optional l2 Normalizer, "
            "then an optional RBFSampler, PolynomialCountSketch or Nystroem, and then a linear model"
        )
    for step in [*steps, sketch, model]:
        if step is not None and type(step) is not FunctionTransformer:
            check_is_fitted(step)
    return Steps(steps, normalizer, sketch, model)


def _remarks(steps: Steps, about: Keys) -> list[str]:
    """Return the comments for whoever would fit the spec again."""
    remarks = []
    if steps.sketch is None:
        remarks.append("# The landmarks are the model's coefficients, which sketchgen fit cannot change: to refit, export again.")
    if "loss" in about and not isinstance(steps.model, PoissonRegressor):
        remarks.append(f"# The weights name the loss poisson for its link. sketchgen cannot refit them as a {type(steps.model).__name__}.")
    return remarks


# From the cells of a row to the features.


@dataclass(eq=False)
class Source:
    """A column of the table, with the cells that the steps have been found to know."""

    label: str
    categories: dict[Any, None] = field(default_factory=dict)  # of its encoders, in order
    missing: dict[Any, None] = field(default_factory=dict)  # to its imputers


@dataclass(frozen=True)
class Number:
    """The feature (x - center) / scale, for the cell x of a column. x is filled in if it is missing, and then clamped."""

    source: Source
    center: float | None = None
    scale: float | None = None
    limits: tuple[float, float] | None = None
    missing: tuple[Any, ...] = ()
    fill: Any = None

    def is_raw(self) -> bool:
        return self.center is None and self.scale is None and self.limits is None

    def cell_for(self, value: float) -> float:
        """Return the x at which the feature has a value."""
        return float(value) * (self.scale or 1) + (self.center or 0)


@dataclass(frozen=True)
class Lookup:
    """A feature that has the given values for some cells of a column, and one other value for all the rest.

    A value is NaN where scikit-learn predicts nothing.
    """

    source: Source
    values: dict[Any, Any]
    other: Any

    def map(self, function: Callable[[Any], Any]) -> Lookup:
        return replace(self, values={cell: function(value) for cell, value in self.values.items()}, other=function(self.other))


Feature = Union[Number, Lookup]


class Refusal(ValueError):
    """The cause and the way out. Each caller that knows more of the place puts that in front."""


def _trace(step: Any, features: list[Feature]) -> list[Feature]:
    """Return the features that a step makes of others."""
    for part in _flatten(step):
        try:
            if type(part) not in TRACERS:
                known = ", ".join(kind.__name__ for kind in TRACERS if kind is not FunctionTransformer)
                raise Refusal(f"no spec can repeat this step: apply it before the pipeline, and likewise in Go, or use only {known}")
            features = TRACERS[type(part)](part, features)
        except Refusal as refusal:
            raise Refusal(f"{type(part).__name__}: {refusal}") from None
    return features


def _trace_columns(step: ColumnTransformer, features: list[Feature]) -> list[Feature]:
    made: list[Feature] = []
    for name, part, _ in step.transformers_:
        picked = [features[i] for i in step._transformer_to_input_indices[name]]
        if not picked or isinstance(part, str) and part == "drop":
            continue
        try:
            picked = _trace(part, picked)
        except Refusal as refusal:
            raise Refusal(f"{name!r}: {refusal}") from None
        weight = (step.transformer_weights or {}).get(name)
        if weight == 0:
            picked = [Lookup(feature.source, {}, 0.0) for feature in picked]
        made += [_scaled(feature, None, 1 / weight) for feature in picked] if weight else picked
    return made


def _trace_function(step: FunctionTransformer, features: list[Feature]) -> list[Feature]:
    if step.func is not None:  # With none, it is how a fitted ColumnTransformer keeps "passthrough".
        raise Refusal("no spec can run a Python function: apply it before the pipeline, and likewise in Go")
    return features


def _trace_scaler(step: Any, features: list[Feature]) -> list[Feature]:
    centers, scales, ends = None, step.scale_, (-1, 1)
    if isinstance(step, StandardScaler):
        centers, scales = step.mean_ if step.with_mean else None, step.scale_ if step.with_std else None
    elif isinstance(step, RobustScaler):
        centers = step.center_
    elif isinstance(step, MinMaxScaler):
        centers, scales, ends = -step.min_ / _dense(step.scale_), 1 / _dense(step.scale_), step.feature_range
    features = [_scaled(f, None if centers is None else float(centers[i]), None if scales is None else float(scales[i])) for i, f in enumerate(features)]
    return [_clipped(feature, *ends) for feature in features] if getattr(step, "clip", False) else features


def _scaled(feature: Feature, center: float | None, scale: float | None) -> Feature:
    """Return (feature - center) / scale."""
    if isinstance(feature, Lookup):
        return feature.map(lambda value: (value - (center or 0)) / (scale or 1))
    if center is not None:
        feature = replace(feature, center=feature.cell_for(center))
    return feature if scale is None else replace(feature, scale=(feature.scale or 1) * float(scale))


def _clipped(feature: Feature, least: float, most: float) -> Feature:
    if isinstance(feature, Lookup):
        return feature.map(lambda value: float(np.clip(value, least, most)))
    ends = sorted([feature.cell_for(least), feature.cell_for(most)])
    low, high = np.clip(feature.limits or ends, ends[0], ends[1]).tolist()
    return replace(feature, limits=(low, high))


def _trace_imputer(step: SimpleImputer, features: list[Feature]) -> list[Feature]:
    made = []
    for feature, fill in zip(features, step.statistics_):
        if _cell(fill) is not GAP:  # Otherwise the column was empty, and the imputer leaves it out.
            made.append(_filled(feature, _missing(step), np.array(fill).astype(getattr(step, "_fill_dtype", object)).item()))
    return made + (_trace_indicator(step.indicator_, features) if step.add_indicator else [])


def _missing(step: Any) -> tuple[Any, ...]:
    """Return the cells that a step takes for missing, with any placeholder last. NaN is then an error, so it may as well count too."""
    if type(step.missing_values).__name__ == "NAType":
        return None, GAP
    return tuple(dict.fromkeys([GAP, _cell(step.missing_values)]))


def _filled(feature: Feature, missing: tuple[Any, ...], fill: Any) -> Feature:
    if isinstance(feature, Lookup):
        return feature.map(lambda value: fill if _cell(value) in missing else value)
    _note_missing(feature, missing)
    if feature.missing:
        return feature
    if not feature.is_raw():
        fill = feature.cell_for(fill)
    if feature.limits and not feature.limits[0] <= fill <= feature.limits[1]:
        raise Refusal("it fills in a number beyond the range that a scaler has clipped to: put the imputer before the scaler")
    return replace(feature, missing=missing, fill=fill)


def _note_missing(feature: Number, missing: tuple[Any, ...]) -> None:
    if missing[-1] is not GAP and (feature.missing or not feature.is_raw()):
        raise Refusal(f"it looks for {missing[-1]!r} in a column that another step has changed: turn such cells into NaN before the pipeline")
    feature.source.missing |= dict.fromkeys(missing)


def _trace_indicator(step: MissingIndicator, features: list[Feature]) -> list[Feature]:
    made: list[Feature] = []
    missing = _missing(step)
    for feature in (features[i] for i in step.features_):
        if isinstance(feature, Lookup):
            made.append(feature.map(lambda value: float(_cell(value) in missing)))
        else:
            _note_missing(feature, missing)
            made.append(Lookup(feature.source, {} if feature.missing else dict.fromkeys(missing, 1.0), 0.0))
    return made


def _groups(step: Any, i: int) -> tuple[list[list[Any]], bool]:
    """Return an encoder's categories of one column, each by itself but the infrequent ones, and whether those are the last group."""
    infrequent = getattr(step, "infrequent_categories_", [None] * (i + 1))[i]
    rare = dict.fromkeys([] if infrequent is None else map(_cell, infrequent))
    return [[cell] for cell in map(_cell, step.categories_[i]) if cell not in rare] + [list(rare)] * bool(rare), bool(rare)


def _trace_one_hot(step: OneHotEncoder, features: list[Feature]) -> list[Feature]:
    made = []
    dropped = getattr(step, "_drop_idx_after_grouping", step.drop_idx_)  # Until 1.2.2, drop_idx_ counted groups.
    for i, feature in enumerate(features):
        groups, has_rare = _groups(step, i)
        cells = [cell for group in groups for cell in group]
        codes = [(dict.fromkeys(group, 1.0), 0.0) for group in groups]
        if has_rare and step.handle_unknown in ("infrequent_if_exist", "warn"):
            codes[-1] = (dict.fromkeys(cells, 0.0) | codes[-1][0], 1.0)
        made += _encoded(feature, cells, [code for k, code in enumerate(codes) if dropped is None or k != dropped[i]])
    return made


def _trace_ordinal(step: OrdinalEncoder, features: list[Feature]) -> list[Feature]:
    made = []
    for i, feature in enumerate(features):
        groups, _ = _groups(step, i)
        values = {cell: float(k) for k, group in enumerate(g for g in groups if g != [GAP]) for cell in group}
        if [GAP] in groups:
            values[GAP] = float(step.encoded_missing_value)
        other = float(step.unknown_value) if step.handle_unknown == "use_encoded_value" else math.nan
        made += _encoded(feature, list(values), [(values, other)])
    return made


def _encoded(feature: Feature, cells: list[Any], codes: list[tuple[dict[Any, float], float]]) -> list[Feature]:
    """Return a feature for each code, which is the values of some of an encoder's cells and the value of the rest."""
    if isinstance(feature, Lookup):
        return [_recoded(feature, *code) for code in codes]
    if not feature.is_raw():
        raise Refusal("its categories are numbers that a scaler has changed: give the encoder the columns as they are")
    feature.source.categories |= dict.fromkeys(cells)
    return [Lookup(feature.source, values | dict.fromkeys(feature.missing, values.get(feature.fill, other)), other) for values, other in codes]


def _recoded(feature: Lookup, values: dict[Any, float], other: float) -> Lookup:
    return feature.map(lambda value: values.get(_cell(value), other))


def _cell(value: Any) -> Any:
    is_gap = type(value).__name__ == "NAType" or isinstance(value, (float, np.floating)) and math.isnan(value)
    return GAP if is_gap else value


# A subclass may do anything, so a step must have one of these very types.
TRACERS: dict[type, Callable[[Any, list[Feature]], list[Feature]]] = {
    ColumnTransformer: _trace_columns,
    FunctionTransformer: _trace_function,
    SimpleImputer: _trace_imputer,
    MissingIndicator: _trace_indicator,
    StandardScaler: _trace_scaler,
    MinMaxScaler: _trace_scaler,
    MaxAbsScaler: _trace_scaler,
    RobustScaler: _trace_scaler,
    OneHotEncoder: _trace_one_hot,
    OrdinalEncoder: _trace_ordinal,
}


# From the features to the entries of prepare.


class Keep(Enum):
    """What the inputs must have in common with the features, for the step that takes them."""

    NOTHING = auto()  # Its weights or frequencies can absorb any affine map.
    DISTANCES = auto()
    PRODUCTS = auto()
    ORDER = auto()  # It hashes each feature by its place.


def _what_to_keep(steps: Steps) -> tuple[Keep, str]:
    """Also return the name of the step that asks for it."""
    sketch = steps.sketch
    if isinstance(sketch, PolynomialCountSketch):
        return Keep.ORDER, "PolynomialCountSketch"
    if steps.normalizer is not None:
        return Keep.PRODUCTS, "Normalizer"
    if isinstance(sketch, Nystroem):
        return Keep.DISTANCES if sketch.kernel == "rbf" else Keep.PRODUCTS, "Nystroem"
    return Keep.NOTHING, ""


@dataclass
class Column:
    """An entry of prepare. The features of its source are matrix @ inputs + offsets."""

    source: Source
    entry: Keys
    matrix: Any
    offsets: np.ndarray


@dataclass
class Table:
    """The key prepare. The features are matrix @ inputs + offsets."""

    entries: list[Keys]
    matrix: Any
    offsets: np.ndarray
    features: list[Feature]

    def is_plain(self) -> bool:
        """Report whether the inputs are the features."""
        return _is_identity(self.matrix) and not self.offsets.any()


def _is_identity(matrix: Any) -> bool:
    rows, columns = matrix.shape
    return bool(rows == columns and (rows == 0 or abs(matrix - sparse.identity(rows)).max() < 1e-12))


def _table(steps: Steps) -> Table:
    first = next((step for step in [*steps.front, steps.normalizer, steps.sketch] if hasattr(step, "n_features_in_")), steps.model)
    names = getattr(first, "feature_names_in_", None)
    width = getattr(first, "n_features_in_", None) or np.shape(first.coef_)[-1]
    if not steps.front and names is None:
        return Table([], sparse.identity(width, format="csr"), np.zeros(width), [Number(Source(""))] * width)
    sources = [Source(f"column {i} (counted from 0)" if names is None else f"column {names[i]!r}") for i in range(width)]
    features: list[Feature] = [Number(source) for source in sources]
    for step in steps.front:
        features = _trace(step, features)

    places: dict[Source, list[int]] = {source: [] for source in sources}  # of its features
    for place, feature in enumerate(features):
        places[feature.source].append(place)
    keep, taker = _what_to_keep(steps)
    columns = []
    for i, source in enumerate(sources):
        try:
            columns.append(_column(source, [features[place] for place in places[source]], keep, taker))
        except Refusal as refusal:
            raise Refusal(f"{source.label}: {refusal}") from None
        columns[i].entry = ({} if names is None else {"column": str(names[i])}) | columns[i].entry

    # A file with no header has its columns in the order of the table, so that order stays if it can.
    firsts = [some[0] for some in places.values() if some]
    if keep is Keep.ORDER and names is not None and firsts != sorted(firsts):
        columns.sort(key=lambda column: places[column.source] or [len(features)])
    rows = np.argsort([place for column in columns for place in places[column.source]])
    matrix = sparse.block_diag([column.matrix for column in columns], format="csr")[rows]
    table = Table([column.entry for column in columns], matrix, np.concatenate([column.offsets for column in columns])[rows], features)
    if keep is Keep.ORDER and not table.is_plain():
        raise Refusal(
            "PolynomialCountSketch: it hashes each feature by its place, but a spec can neither part an indicator from its column, "
            'nor move columns that have no names: use Nystroem(kernel="poly")'
        )

    only_scales = [type(step) for step in steps.front] in ([], [StandardScaler])
    if not only_scales:
        _check_table(steps.front, sources, names, columns, table)
    is_struct = names is not None or any("categories" in entry for entry in table.entries)
    for entry in table.entries:
        if "unused" in entry and is_struct:
            entry["categories"] = [""]  # Its type is not known, and a text can hold any cell.
        elif "unused" not in entry and (steps.sketch is None or not only_scales):
            entry["typical"] = ""  # This key adds the calls on a whole row. A pipeline keeps no typical row, so a gap stands in.
    return table


def _column(source: Source, features: list[Feature], keep: Keep, taker: str) -> Column:
    """Return the entry for the column that some features come from."""
    lookups = [feature for feature in features if isinstance(feature, Lookup)]
    column = _number_column(source, features) if len(lookups) < len(features) else _category_column(source, lookups, keep)
    if keep is not Keep.NOTHING and not _is_identity(column.matrix.T @ column.matrix):
        raise Refusal(
            f"before {taker}, it must give one number, one code or plain one-hot features, but it is used twice, or its categories are "
            "scaled apart, grouped as infrequent, or joined by an indicator: encode it plainly and scale only the numbers, "
            "or use RBFSampler or no sketch, with no Normalizer"
        )
    if keep in (Keep.PRODUCTS, Keep.ORDER) and column.offsets.any():
        raise Refusal(
            f"before {taker}, an unseen category and the indicator of a number that is present must give 0, but here they do not: "
            'centre only the numbers and give no unknown_value, or use Nystroem(kernel="rbf") with no Normalizer'
        )
    return column


def _number_column(source: Source, features: list[Feature]) -> Column:
    if source.categories:
        raise Refusal("it is used both as a number and as a category, but a spec reads a column in one way: give the table a copy of it")
    first = next(feature for feature in features if isinstance(feature, Number))
    center, scale = first.center or 0, abs(first.scale or 1)
    if not math.isfinite(center * scale):
        raise Refusal("its scaler has no finite center and scale, as the column was empty: leave the column out")
    gaps = [_text(cell) for cell in first.missing if _meaning(_text(cell))]
    keys: Keys = {"center": first.center, "scale": first.scale and scale, "range": first.limits and list(first.limits)}
    keys |= {"gap": float(first.fill) if first.missing else None, "gaps": gaps or None}
    keys = {key: value for key, value in keys.items() if value is not None}

    slopes, jumps, offsets = np.zeros((3, len(features)))  # A jump is what a gap adds to a feature.
    for j, feature in enumerate(features):
        if isinstance(feature, Number):
            agrees = (feature.limits, feature.missing, feature.fill) == (first.limits, first.missing, first.fill)
            slopes[j], offsets[j] = scale / (feature.scale or 1), (center - (feature.center or 0)) / (feature.scale or 1)
        else:
            agrees = not feature.values or set(feature.values) == set(first.missing or [GAP])
            jumps[j], offsets[j] = feature.values.get(GAP, feature.other) - feature.other, feature.other
        if not agrees:
            raise Refusal("it is imputed or clipped in two ways, but a spec reads a column in one way: give the table a copy of it")
    inputs = [slopes]
    if jumps.any():
        keys["flag"] = float(np.linalg.norm(jumps))
        inputs.append(jumps / keys["flag"])
    return Column(source, keys, sparse.csr_matrix(np.column_stack(inputs)), offsets)


def _category_column(source: Source, features: list[Lookup], keep: Keep) -> Column:
    # A text that is no category gives inputs of 0, so each cell's features count from those of such a text.
    offsets = np.nan_to_num([float(feature.other) for feature in features])
    vectors: dict[Any, dict[int, float]] = {cell: {} for cell in source.categories | source.missing}
    for j, feature in enumerate(features):
        for cell, value in feature.values.items():
            if value != offsets[j]:
                vectors[cell][j] = float(value - offsets[j])
    cells = [cell for cell, vector in vectors.items() if not any(map(math.isnan, vector.values()))]
    if not any(vectors[cell] for cell in cells):
        return Column(source, {"unused": True}, sparse.csr_matrix((len(features), 0)), offsets)
    owners: dict[str, Any] = {}
    for cell in cells:
        twin = owners.setdefault(_text(cell), cell)
        if vectors[twin] != vectors[cell]:
            cure = "strip the space from its texts" if _text(cell) else "turn its blank texts and None into NaN"
            raise Refusal(f"its steps tell {twin!r} from {cell!r}, but in a file or in Go they are one cell: {cure}, and fit again")
    texts = {text: vectors[cell] for text, cell in owners.items()}

    entry: Keys = {"categories": list(texts)}
    if len(features) == 1:
        entry["values"] = [vector.get(0, 0.0) for vector in texts.values()]
    elif keep is not Keep.NOTHING:
        entry = _one_hot_entry(texts)
    if any(not isinstance(cell, str) and (_text(cell) or "" in entry["categories"]) for cell in cells):
        entry["match"] = "value"  # 2.0 is then 2, TRUE is True, and NA is a gap.
    find = _finder(entry)
    for text, vector in texts.items():
        k = find(text)
        if vector != ({} if k is None else texts[entry["categories"][k]]):
            raise Refusal(f"sketchgen would take its category {text!r} for another, or for a gap: rename that category before the pipeline")

    inputs = [{0: 1.0}] if "values" in entry else [texts[text] for text in entry["categories"]]
    items = [(value / entry.get("weight", 1), j, k) for k, vector in enumerate(inputs) for j, value in vector.items()]
    values, rows, columns = zip(*items)
    return Column(source, entry, sparse.csr_matrix((values, (rows, columns)), shape=(len(features), len(inputs))), offsets)


def _one_hot_entry(texts: dict[str, dict[int, float]]) -> Keys:
    """Return an entry with no more inputs than its texts need, in the order of their features."""
    # Only through the key gaps can several texts share an input. That serves a gap and the category that fills it.
    gaps = [text for text, vector in texts.items() if text and vector and vector == texts.get("")]
    categories = sorted((text for text, vector in texts.items() if vector and text not in gaps), key=lambda text: min(texts[text]))
    weight = math.hypot(*texts[categories[0]].values())
    gaps = [text for text in gaps if _meaning(text)]  # The others are gaps in any case.
    return {"categories": categories} | ({"weight": weight} if weight != 1 else {}) | ({"gaps": gaps} if gaps else {})


def _text(cell: Any) -> str:
    """Return a cell as a file has it."""
    if cell is GAP or cell is None:
        return ""
    if isinstance(cell, (str, numbers.Integral, np.bool_)):
        return re.sub(r"\A[^\S\x1c-\x1f]+|[^\S\x1c-\x1f]+\Z", "", str(cell))  # Go does not take those four for space.
    if isinstance(cell, (float, np.floating)) and (cell == 0 or 1e-9 <= abs(float(cell)) < 1e15):
        return np.format_float_positional(cell, trim="-")
    raise Refusal(f"the cell {cell!r} has no one spelling in a file: turn such cells into texts, or into NaN, before the pipeline")


def _meaning(text: str) -> str:
    """Return the one spelling that sketchgen has for the value of a text."""
    if text.lower() in GAP_WORDS:
        return ""
    pointed = text if re.fullmatch(r"(?!-?0,).+,.{3}", text) or text.startswith(",") else text.replace(",", ".")  # 1,000 may be a thousand.
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", pointed, re.ASCII) and len(text) <= 32:
        size = abs(float(pointed))
        return _text(float(pointed) + 0.0) if size == 0 or 1e-9 <= size < 1e15 else text.removesuffix(".0")
    return {"true": "1", "false": "0"}.get(text.lower(), text)


def _finder(entry: Keys) -> Callable[[str], int | None]:
    """Return the function by which sketchgen finds the category of a text."""
    exact = {text: k for k, text in enumerate(entry["categories"])}
    others = {_meaning(text): exact[""] for text in entry.get("gaps", [])}
    if "match" not in entry:
        return (others | exact).get
    others |= {_meaning(text): k for text, k in reversed(exact.items())} | exact
    return lambda text: exact.get(text, others.get(_meaning(text)))


def _inputs(entry: Keys, cells: list[Any]) -> np.ndarray:
    """Return the inputs that sketchgen makes of some cells of a column, in a row for each."""
    if "unused" in entry:
        return np.zeros((len(cells), 0))
    if "categories" in entry:
        find = _finder(entry)
        hot = np.array([find(_text(cell)) for cell in cells], dtype=float)[:, None] == np.arange(len(entry["categories"]))
        return hot @ np.array(entry["values"])[:, None] if "values" in entry else hot * entry.get("weight", 1.0)
    is_gap = [not isinstance(cell, numbers.Real) or cell is GAP or "gaps" in entry and _text(cell) in entry["gaps"] for cell in cells]
    x = np.clip([entry.get("gap", GAP) if gap else cell for cell, gap in zip(cells, is_gap)], *entry.get("range", [-np.inf, np.inf]))
    inputs = [(x - entry.get("center", 0)) / entry.get("scale", 1)]
    return np.column_stack(inputs + ([np.multiply(is_gap, entry["flag"])] if "flag" in entry else []))


def _check_table(front: list[Any], sources: list[Source], names: Any, columns: list[Column], table: Table) -> None:
    """Run the steps themselves on made-up rows, as what they do varies with the release."""

    def transform(cells: dict[Source, list[Any]]) -> np.ndarray:
        rows: Any = np.array([cells[source] for source in sources], dtype=object).T
        if names is not None:
            import pandas

            rows = pandas.DataFrame(rows, columns=names, dtype=object)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of unseen categories
            for step in front:
                rows = step.transform(rows)
        return _dense(rows)

    def compare(cells: dict[Source, list[Any]], wanted: np.ndarray) -> None:
        got = np.hstack([_inputs(column.entry, cells[column.source]) for column in columns]) @ table.matrix.T + table.offsets
        wrong = np.argwhere(abs(got - wanted) > 1e-6 * (1 + abs(wanted))) if got.shape == wanted.shape else np.zeros((1, 2), int)
        if len(wrong):
            source = table.features[wrong[0][1]].source
            raise Refusal(
                f"{source.label}: for the cell {cells[source][wrong[0][0]]!r}, the pipeline gives other features than the spec would: "
                "use plainer options in the steps of this column, or a release of scikit-learn that sketchgen is tested with"
            )

    def try_odd(odd: list[tuple[Source, Any]]) -> None:
        """Compare a row that has these cells, but for any that a step refuses."""
        row = {source: some[:1] for source, some in usual.items()} | {source: [cell] for source, cell in odd}
        try:
            wanted = transform(row)
        except (TypeError, ValueError):
            if len(odd) > 1:
                try_odd(odd[::2])
                try_odd(odd[1::2])
        else:
            compare(row, wanted)

    usual = {c.source: list(c.source.categories) or [c.entry.get("center", 0) + c.entry.get("scale", 1) * z for z in (0.3, -3.1, 30.7)] for c in columns}
    count = min(256, max(map(len, usual.values())))
    cells = {source: [some[k] for k in np.linspace(0, len(some) - 1, count).round().astype(int)] for source, some in usual.items()}
    compare(cells, transform(cells))
    encoded = [source for source in sources if source.categories]
    try_odd([(source, "an unseen category" if isinstance(usual[source][0], str) else -987654321) for source in encoded])
    blank = {source for source in encoded for cell in source.categories if cell is None or isinstance(cell, str) and not _text(cell)}
    try_odd([(source, GAP) for source in encoded if source not in blank])  # In the others, a gap is that blank category.
    try_odd([(source, list(source.missing)[-1]) for source in sources if source.missing])


# The model and the sketch.


def _linear(model: Any) -> tuple[np.ndarray, np.ndarray, Keys]:
    """Return a row of weights and an intercept for each class or target, and what the model's file says of them."""
    refusal = ValueError(
        f"{type(model).__name__} does not predict by one linear score for each class or target: "
        "use a model such as LogisticRegression, Ridge, PoissonRegressor or LinearSVC"
    )
    if not hasattr(model, "coef_"):
        raise refusal
    coefficients = np.atleast_2d(_dense(model.coef_))
    if coefficients.shape[1] != getattr(model, "n_features_in_", coefficients.shape[1]) or np.size(model.intercept_) not in (1, len(coefficients)):
        raise refusal
    intercepts = np.broadcast_to(np.ravel(model.intercept_).astype(float), len(coefficients))
    classes = list(model.classes_) if is_classifier(model) else None
    if classes is not None and len(classes) == 2 and len(coefficients) == 1:  # The one score is the second class's.
        coefficients, intercepts = np.vstack([-coefficients, coefficients]), np.hstack([-intercepts, intercepts])

    # What a model does with its scores varies with its class and with the release, so ask the model itself.
    directions, lengths = np.random.RandomState(0).randn(256, coefficients.shape[1]), np.linalg.norm(coefficients, axis=1)
    probes = directions * np.logspace(-1, 1, len(directions))[:, None] / (lengths.max() or 1)
    scores = probes @ coefficients.T + intercepts
    if classes is None:
        # Short probes show an offset, however small the targets are. The tolerance has no unit of its own.
        probes = np.vstack([probes, directions * np.logspace(-6, 0, len(directions))[:, None]])
        scores, predicted = probes @ coefficients.T + intercepts, np.asarray(model.predict(probes))
        tolerance = 1e-6 * np.outer(np.linalg.norm(probes, axis=1), lengths) + 1e-13 * abs(intercepts)
        if predicted.size != scores.size:
            raise refusal
        predicted = predicted.reshape(scores.shape)
        about: Keys = {"targets": [f"target {t + 1}" for t in range(len(scores.T))]} if len(scores.T) > 1 else {}
        if np.all(abs(predicted - scores) <= tolerance):
            return coefficients, intercepts, about
        if np.all(predicted > 0) and np.all(abs(np.log(predicted) - scores) <= tolerance + 1e-13):
            return coefficients, intercepts, about | {"loss": "poisson"}  # That loss predicts exp(score).
        raise refusal
    if len(classes) != len(coefficients) or not np.array_equal(model.predict(probes), np.asarray(classes)[scores.argmax(axis=1)]):
        raise refusal
    return coefficients, intercepts, {"classes": [str(c) for c in classes]} | _calibration(model, probes, scores)


def _calibration(model: Any, probes: np.ndarray, scores: np.ndarray) -> Keys:
    if not hasattr(model, "predict_proba"):
        return {}
    probabilities = model.predict_proba(probes)
    for calibration, logits in [
        ({"slope": 1}, scores),
        ({"slope": 0.5}, scores / 2),
        ({"slope": 1, "one_vs_rest": True}, -np.logaddexp(0, -scores)),
    ]:
        if np.allclose(special.softmax(logits, axis=1), probabilities, rtol=0, atol=1e-6):
            return {"calibration": calibration}
    warnings.warn(f"the probabilities of this {type(model).__name__} are not logistic, so only its classes and scores are exported")
    return {}


def _directions(coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return landmarks of unit length, and the weights that turn the products with them into the scores."""
    lengths = np.linalg.norm(coefficients, axis=1)
    landmarks = coefficients / np.where(lengths > 0, lengths, 1)[:, None]
    if len(landmarks) == 2 and np.array_equal(landmarks[0], -landmarks[1]):  # as for two classes
        return landmarks[1:], np.array([[-lengths[0]], [lengths[1]]])
    return landmarks, np.diag(lengths)


def _gamma(sketch: RBFSampler) -> float:
    return float(sketch._gamma if isinstance(sketch.gamma, str) else sketch.gamma)


def _has_seed(sketch: Any, attribute: str) -> bool:
    """Report whether the parameters of a sketch give its random draws again."""
    if not isinstance(sketch.random_state, numbers.Integral):
        return False
    again = clone(sketch)
    if isinstance(sketch, RBFSampler):
        again.set_params(gamma=_gamma(sketch))
    again.fit(np.zeros((1, sketch.n_features_in_)))
    drawn, redrawn = getattr(sketch, attribute), getattr(again, attribute)
    return drawn.shape == redrawn.shape and np.allclose(drawn, redrawn, rtol=1e-6, atol=0)


def _drawn_keys(sketch: Any) -> Keys:
    """Return the keys of a sketch whose draws sketchgen repeats."""
    if isinstance(sketch, RBFSampler):
        return {"kernel": "gaussian", "gamma": _gamma(sketch), "compat": "sklearn", "seed": int(sketch.random_state)}
    if not _has_seed(sketch, "indexHash_"):
        raise ValueError("the hashes of this PolynomialCountSketch cannot be repeated: fit it again with an integer random_state")
    return _polynomial(sketch.degree, sketch.gamma, sketch.coef0) | {"compat": "sklearn", "seed": int(sketch.random_state)}


def _polynomial(degree: float, gamma: float, coef0: float) -> Keys:
    if degree != int(degree) or degree < 1 or coef0 < 0:
        raise ValueError(f"degree {degree} with coef0 {coef0} is no kernel: use a whole degree, and a coef0 of 0 or more")
    return {"kernel": "polynomial", "degree": int(degree), "gamma": float(gamma), "coef0": float(coef0)}


def _landmark_keys(sketch: Nystroem) -> Keys:
    given = dict(sketch.kernel_params or {}) | {key: getattr(sketch, key) for key in ("gamma", "degree", "coef0") if getattr(sketch, key) is not None}
    gamma = given.get("gamma") or 1 / sketch.n_features_in_
    if sketch.kernel == "rbf":
        keys: Keys = {"kernel": "gaussian", "gamma": float(gamma)}
    elif sketch.kernel in ("poly", "polynomial"):
        keys = _polynomial(given.get("degree", 3), gamma, given.get("coef0", 1))
    elif sketch.kernel in ("linear", "cosine"):
        keys = _polynomial(1, 1, 0) | ({"normalize": True} if sketch.kernel == "cosine" else {})
    else:
        raise ValueError(f"sketchgen lacks the kernel {sketch.kernel!r}: fit Nystroem with rbf, poly, linear or cosine")
    return keys | {"method": "nystrom"}


def _kernel(rows: np.ndarray, points: np.ndarray, keys: Keys) -> np.ndarray:
    if keys["normalize"]:
        rows, points = Normalizer().fit_transform(rows), Normalizer().fit_transform(points)
    parameters = {key: keys[key] for key in ("gamma", "degree", "coef0") if key in keys}
    return pairwise_kernels(rows, points, metric={"gaussian": "rbf", "polynomial": "poly"}[keys["kernel"]], **parameters)


def _cholesky(points: np.ndarray, keys: Keys) -> np.ndarray:
    """Return the factor that sketchgen whitens kernel values with."""
    kernel = _kernel(points, points, keys)
    own = kernel.diagonal()
    return np.linalg.cholesky(kernel + np.diag(np.where(own > 0, JITTER * own, 1)))


def _warn_of_rounding(traced: list[Feature], sketch: Any, keys: Keys, weights: np.ndarray, intercepts: np.ndarray) -> None:
    """Warn if float32 may move a score by more than 1e-4 of the range of scores, as it does where large weights cancel."""
    random, roundoff, width = np.random.RandomState(0), 2.0**-24, len(traced)
    is_scaled = all(isinstance(feature, Lookup) or feature.scale for feature in traced)
    if isinstance(sketch, Nystroem):
        points = _dense(sketch.components_)
        rows = points[:256]
    else:  # The pipeline keeps no rows, so these stand in for them.
        rows = random.randn(256, width) / (1 if is_scaled else np.sqrt(keys["gamma"] * width))

    def features(rows: np.ndarray) -> np.ndarray:
        if isinstance(sketch, Nystroem):
            return _kernel(rows, points, keys)
        rows = Normalizer().fit_transform(rows) if keys["normalize"] else rows
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # These rows have no names of columns.
            return rows if sketch is None else _dense(sketch.transform(rows))

    # The inputs are rounded before they are centred, and then each term of the sum is, and the sum.
    offsets = np.array([abs((f.center or 0) / (f.scale or 1)) if isinstance(f, Number) else 0 for f in traced])
    terms, moved = features(rows), features(rows + roundoff * (abs(rows) + offsets) * random.randn(*rows.shape))
    scores = terms @ weights.T + intercepts
    squares = terms**2 + isinstance(sketch, RBFSampler) * 2 / terms.shape[1] * np.pi**2  # A cosine's angle is rounded too.
    variances = ((moved - terms) @ weights.T) ** 2 + roundoff**2 * (squares @ weights.T**2 + scores**2 / 16)
    errors = 8 * np.sqrt(variances.mean(axis=0))  # in the worst of many rows
    # Between the real rows a model may swing widely, which shorter stand-ins see less of.
    ranges = np.ptp(scores if isinstance(sketch, Nystroem) else features(rows / 4) @ weights.T, axis=0)
    if np.any(errors > 1e-4 * ranges):
        worst = np.argmax(errors - 1e-4 * ranges)
        warnings.warn(
            f"in float32, a score may be off by up to about {errors[worst]:.1g}, so it may keep fewer than four digits: "
            'export with precision="float64", or fit with a larger penalty',
            stacklevel=3,
        )


def _dense(matrix: Any) -> np.ndarray:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix, dtype=float)


# The fingerprint.


def _fingerprint(keys: Keys, arrays: dict[str, np.ndarray], columns: list[Keys]) -> str:
    """Return the hash that ties weights to their features, as sketchgen's docs/format.md defines it."""
    texts = {key: _as_go_prints(value) for key, value in keys.items()}
    if "scales" in arrays:
        texts["scales"] = _digest("".join("[" + " ".join(map(_as_go_prints, row)) + "]\n" for row in arrays["scales"].tolist()).encode())
    if "landmarks" in arrays:
        texts["landmarks"] = _digest(arrays["landmarks"].astype("<f8").tobytes())
    if columns:
        texts["prepare"] = _digest("".join(_fingerprint_line(column) + "\n" for column in columns).encode())
    defaults = {"normalize": "false", "kernel": "polynomial", "degree": "2", "gamma": "1", "coef0": "0"}
    order = "input output normalize kernel compat method degree gamma coef0 features scales landmarks prepare".split()
    shape = "".join(f"{key}={texts[key]} " for key in order if texts.get(key) not in (None, defaults.get(key)))
    return _digest(f"{shape}seed={keys.get('seed', 0)}".encode())


def _fingerprint_line(entry: Keys) -> str:
    if "unused" in entry:
        return "unused"
    words = [_as_go_prints(entry.get(key, default) + 0) for key, default in [("center", 0), ("scale", 1), ("weight", 1), ("flag", 0)]]
    words += ["[]", "[" + " ".join(_as_go_quotes(text, str.isascii) for text in entry.get("categories", [])) + "]"]
    words += ["[" + " ".join(_as_go_prints(value + 0) for value in entry.get("values", [])) + "]"]
    if "gap" in entry:
        words.append(_as_go_prints(entry["gap"] + 0))
    if "match" in entry:
        words.append("match=value")
    if "range" in entry:
        words.append("range=[" + ", ".join(_as_go_prints(end + 0) for end in entry["range"]) + "]")
    if "gaps" in entry:
        gaps = list(dict.fromkeys(map(_meaning, entry["gaps"])))
        plain = [text for text in gaps if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text)]
        words.append("gaps=[" + ", ".join(plain + [_as_spec_prints(text) for text in gaps if text not in plain]) + "]")
    return " ".join(words)


def _as_spec_prints(text: str) -> str:
    is_word = re.fullmatch(r"[A-Za-z_]\w*", text, re.ASCII) and text.lower() not in ("yes", "no", "y", "n", "on", "off")
    return text if is_word else _as_go_quotes(text, str.isprintable)


def _as_go_quotes(text: str, may_stay: Callable[[str], bool]) -> str:
    escapes = dict(zip('\a\b\f\n\r\t\v"\\', 'abfnrtv"\\'))

    def spelled(letter: str) -> str:
        code = ord(letter)
        if letter in escapes:
            return "\\" + escapes[letter]
        if letter.isprintable() and may_stay(letter):
            return letter
        return f"\\x{code:02x}" if code < 0x80 else f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"

    return '"' + "".join(map(spelled, text)) + '"'


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _as_go_prints(value: Any) -> str:
    if not isinstance(value, float):
        return str(value).lower()
    shortest = Decimal(repr(value))
    digits = "".join(map(str, shortest.as_tuple().digits)).strip("0")
    if digits and not -4 <= shortest.adjusted() < 6:
        return f"{'-' * (value < 0)}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{shortest.adjusted():+03d}"
    return repr(value).removesuffix(".0")


# The files.


def _save(path: Path, remarks: list[str], keys: Keys, columns: list[Keys], arrays: dict[str, np.ndarray], about: Keys) -> None:
    for key, array in arrays.items():
        if array.size > MOST_NUMBERS:
            raise Refusal(f"the {key} have {array.size} numbers, but sketchgen reads {MOST_NUMBERS}: fit with fewer components or categories")
    contents = {key: _npy(array) for key, array in arrays.items()}
    contents["weights"] += ("\nsketchgen " + json.dumps({"version": 1} | about, allow_nan=False) + "\n").encode()

    stem = path.stem if path.suffix.lower() in (".yaml", ".yml", ".json") else path.name
    beside = {key: path.with_name(f"{stem}.{key}.npy") for key in ("landmarks", "scales", "weights")}
    keys = keys | {key: beside[key].name for key in contents}
    lines = [HEADING, *remarks] + [f"{key}: {_yaml(value)}" for key, value in keys.items()] + ["prepare:"] * bool(columns)
    lines += ["  - {" + ", ".join(f"{key}: {_yaml(value)}" for key, value in column.items()) + "}" for column in columns]
    spec = "\n".join(lines).encode() + b"\n"
    if len(spec) > MOST_BYTES:
        raise Refusal(f"the spec would have {len(spec)} bytes, but sketchgen reads {MOST_BYTES}: fit with fewer columns or categories")
    files = {beside[key]: content for key, content in contents.items()}
    _check_owners(path, list(files), beside["weights"])
    stale = [file for file in beside.values() if file not in files and _names(path, file)]
    _write(files | {path: spec}, stale)


def _yaml(value: Any) -> str:
    if isinstance(value, list):
        return "[" + ", ".join(map(_yaml, value)) + "]"
    if isinstance(value, str) and max(value, default="") > "\uffff":  # JSON would write a pair of surrogates, which YAML lacks.
        return _as_go_quotes(value, str.isprintable)
    return json.dumps(value)


def _npy(matrix: np.ndarray) -> bytes:
    file = io.BytesIO()
    np.save(file, np.ascontiguousarray(matrix, dtype=float))
    return file.getvalue()


def _names(spec: Path, file: Path) -> bool:
    """Report whether a spec has the name of a file beside it."""
    if not spec.is_file() or spec.stat().st_size > MOST_BYTES:
        return False
    spellings = "|".join(map(re.escape, (file.name, json.dumps(file.name)[1:-1])))
    return re.search(rf"(?<![\w./-])({spellings})(?![\w.-])", spec.read_text("utf-8", "replace")) is not None


def _check_owners(path: Path, files: list[Path], weights: Path) -> None:
    """Refuse to replace what no export wrote, and what another spec needs."""

    def content(file: Path) -> bytes:
        return file.read_bytes() if file.exists() else b""

    if content(path) and HEADING.encode() not in content(path)[:4096]:
        raise FileExistsError(f"{path} exists, and is no export: remove it, or export to another name")
    orphans = not content(path) and b'"imported": true' in content(weights)  # Their spec was removed.
    for file in files:
        if not content(file) or _names(path, file):
            continue
        if not orphans:
            raise FileExistsError(f"{file} exists, and is no part of {path}: move it, or export to another name")
        for other in path.parent.iterdir():
            if other.suffix.lower() in ("", ".yaml", ".yml", ".json") and _names(other, file):
                raise FileExistsError(f"{file} is part of {other}: remove it, or export to another name")


def _write(files: dict[Path, bytes], stale: list[Path]) -> None:
    """Replace the files and remove the stale ones: all of them, or none."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}") for path in files}
    kept = {path: path.with_name(f".{path.name}.{os.getpid()}.old") for path in [*files, *stale] if path.is_file()}
    placed = []
    try:
        for path, draft in drafts.items():
            draft.write_bytes(files[path])
        for path, old in kept.items():
            path.replace(old)
        for path, draft in drafts.items():
            placed.append(draft.replace(path))
    except BaseException:
        for path in [*drafts.values(), *placed]:
            path.unlink(missing_ok=True)
        for path, old in kept.items():
            if old.exists():
                old.replace(path)
        raise
    for old in kept.values():
        old.unlink()
