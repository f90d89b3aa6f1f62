"""Evaluates the BBOB functions of the package cma for the benchmark, which asks through a pipe.

A question is four 32-bit integers (function, instance, dimension, count) and then the points as doubles. The answer is a double for each
point, and then the function's least value.
"""
import functools
import struct
import sys
import warnings

import numpy as np

warnings.simplefilter("ignore")
from cma import bbobbenchmarks

instantiate = functools.lru_cache(maxsize=4)(bbobbenchmarks.instantiate)
while head := sys.stdin.buffer.read(16):
    function, instance, dimension, count = struct.unpack("<4i", head)
    points = np.frombuffer(sys.stdin.buffer.read(8 * dimension * count)).reshape(count, dimension)
    objective, optimum = instantiate(function, iinstance=instance)
    sys.stdout.buffer.write(np.append(objective(points.copy()), optimum).tobytes())
    sys.stdout.buffer.flush()
