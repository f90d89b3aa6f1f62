#!/usr/bin/env python3
"""Counts the evaluations that the Python package cmaes needs on the optimiser benchmark's functions, as the median of five seeds.

Usage: cmaes-peer.py PARAMETERS POPULATION. OptimiserBenchmark.cs holds the figures that it printed.
"""
import statistics
import sys

import numpy as np
from cmaes import CMA

SOLVED = 1e-8
MOST_EVALUATIONS = 2_000_000


def quadratic(curvatures):
    size = len(curvatures)
    rotation, _ = np.linalg.qr(np.random.default_rng(1).normal(size=(size, size)))
    return lambda x: np.dot(curvatures, (rotation @ x) ** 2)


def rosenbrock(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


def evaluations_to_solve(loss, start, mutation, population, seed):
    optimiser = CMA(mean=start.copy(), sigma=mutation, population_size=population, seed=seed)
    for done in range(0, MOST_EVALUATIONS, population):
        points = [optimiser.ask() for _ in range(population)]
        losses = [loss(point) for point in points]
        for index, value in enumerate(losses):
            if value < SOLVED:
                return done + index + 1
        optimiser.tell(list(zip(points, losses)))
    return float("inf")


def main():
    size, population = (int(word) for word in sys.argv[1:3])
    first = np.arange(size) == 0
    far = np.full(size, 3.0)
    cases = {
        "sphere": (lambda x: np.dot(x, x), far, 2),
        "ellipsoid": (quadratic(np.logspace(0, 6, size)), far, 2),
        "Rosenbrock": (rosenbrock, np.zeros(size), 0.5),
        "discus": (quadratic(np.where(first, 1e6, 1)), far, 2),
        "cigar": (quadratic(np.where(first, 1, 1e6)), far, 2),
    }
    for name, case in cases.items():
        counts = [evaluations_to_solve(*case, population, seed) for seed in range(1, 6)]
        print(name, statistics.median(counts), flush=True)


main()
