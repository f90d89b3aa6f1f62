"""A laminated cantilever under a load at its tip. It answers one line after another: see beam.toml."""
import sys

LENGTH, LOAD, MODULUS, DENSITY = 1.0, 100.0, 70e9, 1600.0
PLY = 0.001

for line in sys.stdin:
    width, plies, seed = map(float, line.split())
    height = plies * PLY
    stiffness = MODULUS * width * height**3 / 12
    sag = LOAD * LENGTH**3 / (3 * stiffness)
    mass = DENSITY * LENGTH * width * height
    print(sag, mass, flush=True)
