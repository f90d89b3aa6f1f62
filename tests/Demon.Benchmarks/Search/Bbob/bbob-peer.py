"""Records pycma's BIPOP restarts on the 24 noiseless BBOB functions, as bbob-pycma.csv holds them for version 4.0.0 of cma.

    python bbob-peer.py > bbob-pycma.csv

A row has the number of the 51 targets, from 1e2 to 1e-8, that one run has reached after 1e2, 1e3 and 1e4 evaluations a dimension.
"""
import sys
import warnings

import numpy as np

warnings.simplefilter("ignore")
import cma
from cma import bbobbenchmarks

TARGETS = 10.0 ** np.linspace(2, -8, 51)
MARKS = (100, 1000, 10_000)


def reached(dimension: int, function: int, instance: int) -> list[int]:
    objective, optimum = bbobbenchmarks.instantiate(function, iinstance=instance)
    gaps: list[float] = []

    def score(points: list[np.ndarray]) -> list[float]:
        values = np.atleast_1d(objective(np.array(points))) - optimum
        gaps.extend(values)
        return list(values)

    options = {"maxfevals": MARKS[-1] * dimension, "ftarget": TARGETS[-1], "seed": 100 * function + instance, "verbose": -9}
    cma.fmin2(None, np.zeros(dimension), 2, options, restarts=9, bipop=True, parallel_objective=score)
    return [int(np.sum(min(gaps[: mark * dimension]) <= TARGETS)) for mark in MARKS]


print(f"pycma {cma.__version__}", file=sys.stderr)
print("dimension,function,instance,after_1e2,after_1e3,after_1e4")
for dimension in (10, 20):
    for instance in range(1, 6):
        for function in range(1, 25):
            print(dimension, function, instance, *reached(dimension, function, instance), sep=",", flush=True)
