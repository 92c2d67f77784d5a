"""Export a fitted scikit-learn pipeline as a sketchgen spec.

    from sketchgen_export import export
    export(pipeline, "churn.yaml")

The pipeline has, in this order: an optional StandardScaler; an optional Normalizer; an
RBFSampler, a PolynomialCountSketch or a Nystroem; and a linear classifier or regressor.
`sketchgen gen churn.yaml` then writes Go that gives the same predictions.
"""

from __future__ import annotations

import hashlib
import io
import json
import numbers
import os
import re
import warnings
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse, special
from sklearn.base import clone, is_classifier
from sklearn.kernel_approximation import Nystroem, PolynomialCountSketch, RBFSampler
from sklearn.metrics.pairwise import pairwise_kernels
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import Normalizer, StandardScaler
from sklearn.utils.validation import check_is_fitted

Keys = dict[str, Any]

# sketchgen raises the kernel of each landmark with itself by this share.
JITTER = 1e-6

# This starts a spec that may be replaced.
HEADING = "# Exported from scikit-learn."


def export(pipeline: Any, path: str | os.PathLike[str], name: str | None = None, precision: str = "float64") -> None:
    """Write the spec to path, and the files that it names beside it.

    name is the Go type, and by default comes from the file's name. With the precision float32, a
    prediction is about twice as fast; a warning says if it may keep fewer than four digits.
    A fitted search, such as GridSearchCV, stands for its best pipeline.
    Only the files of an earlier export to the same path are replaced.
    """
    if precision not in ("float32", "float64"):
        raise ValueError(f"the precision {precision!r} is unknown: use float32 or float64")
    path = Path(path)
    scaler, normalizer, sketch, model = _steps(getattr(pipeline, "best_estimator_", pipeline))
    stem = path.stem if path.suffix.lower() in (".yaml", ".yml", ".json") else path.name
    words = re.findall(r"[A-Za-z][A-Za-z0-9]*", path.stem)
    keys: Keys = {"name": name or "".join(word[0].upper() + word[1:] for word in words) or "Model", "input": sketch.n_features_in_}
    keys |= {"precision": precision, "normalize": normalizer is not None}

    coefficients, intercepts, about = _linear(model)
    weights = coefficients  # as the generated code has them
    arrays: dict[str, np.ndarray] = {}
    if isinstance(sketch, Nystroem):
        keys |= _landmark_keys(sketch)
        arrays["landmarks"] = _dense(sketch.components_)
        weights = coefficients @ _dense(sketch.normalization_)
        coefficients, about["folded"] = weights @ _cholesky(arrays["landmarks"], keys), weights.tolist()
    elif isinstance(sketch, RBFSampler) and not _has_seed(sketch, "random_weights_"):
        keys |= {"kernel": "gaussian", "gamma": _gamma(sketch), "features": "phase", "output": coefficients.shape[1]}
        arrays["scales"] = _dense(np.column_stack([sketch.random_weights_.T, sketch.random_offset_, np.ones(keys["output"])]))
    else:
        keys |= _drawn_keys(sketch) | {"output": coefficients.shape[1]}
    if precision == "float32":
        _warn_of_rounding(scaler, sketch, keys, weights, intercepts)

    columns = _prepare(scaler, scaler or normalizer or sketch)
    about |= {"imported": True, "fingerprint": _fingerprint(keys | {"output": coefficients.shape[1]}, arrays, columns)}
    trailer = "\nsketchgen " + json.dumps({"version": 1} | about, allow_nan=False) + "\n"
    contents = {key: _npy(array) for key, array in arrays.items()}
    contents["weights"] = _npy(np.column_stack([coefficients, intercepts])) + trailer.encode()

    beside = {key: path.with_name(f"{stem}.{key}.npy") for key in ("landmarks", "scales", "weights")}
    keys |= {key: beside[key].name for key in contents}
    lines = [HEADING] + [f"{key}: {json.dumps(value)}" for key, value in keys.items()] + ["prepare:"] * bool(columns)
    lines += ["  - {" + ", ".join(f"{key}: {json.dumps(value)}" for key, value in column.items()) + "}" for column in columns]
    files = {beside[key]: content for key, content in contents.items()}
    _check_owners(path, list(files), beside["weights"])
    stale = [file for file in beside.values() if file not in files and _names(path, file)]
    _write(files | {path: "\n".join(lines).encode() + b"\n"}, stale)


def _steps(pipeline: Any) -> tuple[Any, Any, Any, Any]:
    """Return the scaler or None, the normalizer or None, the sketch and the model."""

    def flatten(step: Any) -> list[Any]:
        if isinstance(step, Pipeline):
            return [inner for _, part in step.steps for inner in flatten(part)]
        return [] if step is None or isinstance(step, str) else [step]

    steps = flatten(pipeline)
    found = ", ".join(type(step).__name__ for step in steps)
    scaler = steps.pop(0) if steps and type(steps[0]) is StandardScaler else None
    normalizer = steps.pop(0) if steps and type(steps[0]) is Normalizer and steps[0].norm == "l2" else None
    if len(steps) != 2 or type(steps[0]) not in (RBFSampler, PolynomialCountSketch, Nystroem):
        raise ValueError(
            f"the steps are {found}: sketchgen takes an optional StandardScaler, an optional l2 Normalizer, "
            "then RBFSampler, PolynomialCountSketch or Nystroem, and then a linear model"
        )
    for step in filter(None, [scaler, *steps]):
        check_is_fitted(step)
    return scaler, normalizer, steps[0], steps[1]


def _prepare(scaler: StandardScaler | None, first: Any) -> list[Keys]:
    """Return the entries of the key prepare, which have the names of the columns and undo their scales."""
    names = getattr(first, "feature_names_in_", None)
    if scaler is None and names is None:
        return []
    columns = []
    for i in range(first.n_features_in_):
        entry: Keys = {} if names is None else {"column": str(names[i])}
        if scaler is not None and scaler.with_mean:
            entry["center"] = float(scaler.mean_[i])
        if scaler is not None and scaler.with_std:
            entry["scale"] = float(scaler.scale_[i])
        columns.append(entry)
    return columns


def _fingerprint(keys: Keys, arrays: dict[str, np.ndarray], columns: list[Keys]) -> str:
    """Return the hash that ties weights to their features, as sketchgen's docs/format.md defines it."""
    texts = {key: _as_go_prints(value) for key, value in keys.items()}
    if "scales" in arrays:
        texts["scales"] = _digest("".join("[" + " ".join(map(_as_go_prints, row)) + "]\n" for row in arrays["scales"].tolist()).encode())
    if "landmarks" in arrays:
        texts["landmarks"] = _digest(arrays["landmarks"].astype("<f8").tobytes())
    if columns:
        lines = (f"{_as_go_prints(column.get('center', 0))} {_as_go_prints(column.get('scale', 1))} 1 0 [] [] []\n" for column in columns)
        texts["prepare"] = _digest("".join(lines).encode())
    defaults = {"normalize": "false", "kernel": "polynomial", "degree": "2", "gamma": "1", "coef0": "0"}
    order = "input output normalize kernel compat method degree gamma coef0 features scales landmarks prepare".split()
    shape = "".join(f"{key}={texts[key]} " for key in order if texts.get(key) not in (None, defaults.get(key)))
    return _digest(f"{shape}seed={keys.get('seed', 0)}".encode())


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


def _linear(model: Any) -> tuple[np.ndarray, np.ndarray, Keys]:
    """Return a row of weights and an intercept for each class or target, and what the model's file says of them."""
    refusal = ValueError(
        f"{type(model).__name__} does not predict by one linear score for each class or target: "
        "use a model such as LogisticRegression, Ridge or LinearSVC"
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
        if predicted.size != scores.size or not np.all(abs(predicted.reshape(scores.shape) - scores) <= tolerance):
            raise refusal
        return coefficients, intercepts, {"targets": [f"target {t + 1}" for t in range(len(scores.T))]} if len(scores.T) > 1 else {}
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


def _warn_of_rounding(scaler: StandardScaler | None, sketch: Any, keys: Keys, weights: np.ndarray, intercepts: np.ndarray) -> None:
    """Warn if float32 may move a score by more than 1e-4 of the range of scores, as it does where large weights cancel."""
    random, roundoff, width = np.random.RandomState(0), 2.0**-24, keys["input"]
    if isinstance(sketch, Nystroem):
        points = _dense(sketch.components_)
        rows = points[:256]
    else:  # The pipeline keeps no rows, so these stand in for them.
        rows = random.randn(256, width) / (1 if scaler is not None and scaler.with_std else np.sqrt(keys["gamma"] * width))

    def features(rows: np.ndarray) -> np.ndarray:
        if isinstance(sketch, Nystroem):
            return _kernel(rows, points, keys)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # These rows have no names of columns.
            return sketch.transform(Normalizer().fit_transform(rows) if keys["normalize"] else rows)

    # The inputs are rounded before they are centred, and then each term of the sum is, and the sum.
    offsets = abs(scaler.mean_) / (scaler.scale_ if scaler.with_std else 1) if scaler is not None and scaler.with_mean else 0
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


def _npy(matrix: np.ndarray) -> bytes:
    file = io.BytesIO()
    np.save(file, np.ascontiguousarray(matrix, dtype=float))
    return file.getvalue()


def _names(spec: Path, file: Path) -> bool:
    """Report whether a spec has the name of a file beside it."""
    if not spec.is_file() or spec.stat().st_size > 1 << 20:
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
