"""Trains a scikit-learn model on a tailnest dataset, and hands back its predictions.

    tailnest generate gmwb-quick
    tailnest export datasets/gmwb-quick/dataset.arrow --to dataset.csv
    python3 sklearn_proxy.py dataset.csv predictions.csv
    tailnest run gmwb-quick --set "proxies=[labels, qpr, {type: file, name: sklearn, file: predictions.csv}]"
"""

import csv
import sys

import numpy as np
from sklearn.kernel_ridge import KernelRidge
from sklearn.preprocessing import StandardScaler


def features(returns, periods=8):
    """For each part of the term: its return, its variance, and its mean fall from the peak."""
    level = np.cumsum(returns, axis=1)
    fall = np.maximum.accumulate(np.maximum(level, 0), axis=1) - level
    parts = np.array_split(np.arange(returns.shape[1]), min(periods, returns.shape[1]))
    return np.column_stack([series[:, part].mean(axis=1) for series in (returns, returns**2, fall) for part in parts])


def main(source, target):
    with open(source, newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    months = [name for name in rows[0] if name.startswith("log_return_")]
    inputs = features(np.array([[float(row[name]) for name in months] for row in rows]))
    labels = np.array([float(row["loss"]) for row in rows])
    # These are the rows on which tailnest's own proxies train and stop, so the test errors can be compared.
    train, validation = (np.array([row["split"] == part for row in rows]) for part in ("train", "validation"))

    inputs = StandardScaler().fit(inputs[train]).transform(inputs)
    centre = labels[train].mean()
    # Kernel ridge regression keeps a matrix over all pairs of training rows, which suits a few thousand.
    models = [
        KernelRidge(kernel="rbf", gamma=0.3 / inputs.shape[1], alpha=alpha).fit(inputs[train], labels[train] - centre)
        for alpha in (0.03, 0.3, 3)
    ]
    best = max(models, key=lambda model: model.score(inputs[validation], labels[validation] - centre))

    with open(target, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "prediction"])
        writer.writerows(zip((row.get("id", row["scenario"]) for row in rows), centre + best.predict(inputs)))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
