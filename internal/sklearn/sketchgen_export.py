"""Export a fitted scikit-learn pipeline as a sketchgen spec.

    from sketchgen_export import export
    export(pipeline, "churn.yaml")

The pipeline has, in this order: an optional StandardScaler; an optional Normalizer; an
RBFSampler, a PolynomialCountSketch or a Nystroem; and a linear classifier or regressor.
`sketchgen gen churn.yaml` then writes Go that gives the same predictions.
"""

from __future__ import annotations

import io
import json
import numbers
import os
import re
import warnings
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


def export(pipeline: Any, path: str | os.PathLike[str], name: str | None = None, precision: str = "float64") -> None:
    """Write the spec to path, and the files that it names beside it.

    name is the Go type, and by default comes from the file's name. With the precision
    float32, a prediction is about twice as fast, and agrees to about five digits.
    A fitted search, such as GridSearchCV, stands for its best pipeline.
    """
    path = Path(path)
    scaler, normalizer, sketch, model = _steps(getattr(pipeline, "best_estimator_", pipeline))
    words = re.findall(r"[A-Za-z][A-Za-z0-9]*", path.stem)
    keys: Keys = {"name": name or "".join(word[0].upper() + word[1:] for word in words) or "Model", "input": sketch.n_features_in_}
    keys |= {"precision": precision, "normalize": normalizer is not None}

    coefficients, intercepts, about = _linear(model)
    arrays: dict[str, bytes] = {}
    if isinstance(sketch, Nystroem):
        keys |= _landmark_keys(sketch)
        points = _dense(sketch.components_)
        folded = coefficients @ _dense(sketch.normalization_)
        coefficients, about["folded"] = folded @ _cholesky(points, keys), folded.tolist()
        arrays["landmarks"] = _npy(points)
    elif isinstance(sketch, RBFSampler) and not _has_seed(sketch, "random_weights_"):
        keys |= {"kernel": "gaussian", "gamma": _gamma(sketch), "features": "phase", "output": coefficients.shape[1]}
        arrays["scales"] = _npy(np.column_stack([sketch.random_weights_.T, sketch.random_offset_, np.ones(keys["output"])]))
    else:
        keys |= _drawn_keys(sketch) | {"output": coefficients.shape[1]}
    trailer = "\nsketchgen " + json.dumps({"version": 1} | about, allow_nan=False) + "\n"
    arrays["weights"] = _npy(np.column_stack([coefficients, intercepts])) + trailer.encode()

    files = {path.with_name(f"{path.stem}.{key}.npy"): content for key, content in arrays.items()}
    keys |= {key: file.name for key, file in zip(arrays, files)}
    lines = ["# Exported from scikit-learn."] + [f"{key}: {json.dumps(value)}" for key, value in keys.items()]
    lines += _prepare(scaler, scaler or normalizer or sketch)
    _write(files | {path: "\n".join(lines).encode() + b"\n"})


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


def _prepare(scaler: StandardScaler | None, first: Any) -> list[str]:
    """Return the lines of the key prepare, which has the names of the columns and undoes their scales."""
    names = getattr(first, "feature_names_in_", None)
    if scaler is None and names is None:
        return []
    lines = ["prepare:"]
    for i in range(first.n_features_in_):
        entry: Keys = {} if names is None else {"column": str(names[i])}
        if scaler is not None and scaler.with_mean:
            entry["center"] = float(scaler.mean_[i])
        if scaler is not None and scaler.with_std:
            entry["scale"] = float(scaler.scale_[i])
        lines.append("  - {" + ", ".join(f"{key}: {json.dumps(value)}" for key, value in entry.items()) + "}")
    return lines


def _linear(model: Any) -> tuple[np.ndarray, np.ndarray, Keys]:
    """Return a row of weights and an intercept for each class or target, and what the model's file says of them."""
    refusal = ValueError(
        f"{type(model).__name__} does not predict by one linear score for each class or target: "
        "use a model such as LogisticRegression, Ridge or LinearSVC"
    )
    if not hasattr(model, "coef_"):
        raise refusal
    coefficients = np.atleast_2d(_dense(model.coef_))
    intercepts = np.broadcast_to(np.asarray(model.intercept_, dtype=float), len(coefficients))
    classes = list(model.classes_) if is_classifier(model) else None
    if classes is not None and len(classes) == 2 and len(coefficients) == 1:  # The one score is the second class's.
        coefficients, intercepts = np.vstack([-coefficients, coefficients]), np.hstack([-intercepts, intercepts])

    # What a model does with its scores varies with its class and with the release, so ask the model itself.
    probes = np.random.RandomState(0).randn(256, coefficients.shape[1])
    probes *= np.logspace(-1, 1, len(probes))[:, None] / (np.linalg.norm(coefficients, axis=1).max() or 1)
    scores = probes @ coefficients.T + intercepts
    predicted = np.asarray(model.predict(probes))
    if classes is None:
        if predicted.size != scores.size or not np.allclose(predicted.reshape(scores.shape), scores, rtol=1e-4, atol=1e-4):
            raise refusal
        return coefficients, intercepts, {"targets": [f"target {t + 1}" for t in range(len(scores.T))]} if len(scores.T) > 1 else {}
    if len(classes) != len(coefficients) or not np.array_equal(predicted, np.asarray(classes)[scores.argmax(axis=1)]):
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


def _cholesky(points: np.ndarray, keys: Keys) -> np.ndarray:
    """Return the factor that sketchgen whitens kernel values with."""
    if keys["normalize"]:
        points = Normalizer().fit_transform(points)
    parameters = {key: keys[key] for key in ("gamma", "degree", "coef0") if key in keys}
    kernel = pairwise_kernels(points, metric={"gaussian": "rbf", "polynomial": "poly"}[keys["kernel"]], **parameters)
    own = kernel.diagonal()
    return np.linalg.cholesky(kernel + np.diag(np.where(own > 0, JITTER * own, 1)))


def _dense(matrix: Any) -> np.ndarray:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix, dtype=float)


def _npy(matrix: np.ndarray) -> bytes:
    file = io.BytesIO()
    np.save(file, np.ascontiguousarray(matrix, dtype=float))
    return file.getvalue()


def _write(files: dict[Path, bytes]) -> None:
    """Replace the files once all are complete."""
    drafts = {path.with_name(f".{path.name}.{os.getpid()}"): path for path in files}
    try:
        for draft, path in drafts.items():
            draft.write_bytes(files[path])
        for draft, path in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)
