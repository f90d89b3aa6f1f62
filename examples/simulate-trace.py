"""Prints a simulated thermal recording, for trying demon calibrate without an instrument: python3 simulate-trace.py > trace.csv

The cantilever has the frequency, Q and sigma of Barros et al., which the paper cites. Its second mode is that of a uniform beam, with a
made-up Q. The detector and its faults are made up too.
"""
import math
import random

FREQUENCY = 1090  # Hz
QUALITY = 7
SIGMA = 1  # nm, which at 295 K is a stiffness of 4.073 mN/m
SECOND_FREQUENCY = 6.27 * FREQUENCY
SECOND_QUALITY = 25
SECOND_SIGMA = SIGMA / 6.27
NOISE = 0.05  # nm in one reading, which is 0.447 pm/sqrt(Hz)
SENSITIVITY = 20  # nm/V
RATE = 25_000  # Hz
SECONDS = 10


def thermal_motion(frequency, quality):
    """Yields the position of one mode at each sample, in units of its own rms."""
    # The exact motion over one sampling interval.
    step = 2 * math.pi * frequency / RATE
    damping = 1 / (2 * quality)
    ringing = math.sqrt(1 - damping**2)
    even = math.exp(-damping * step) * math.cos(ringing * step)
    odd = math.exp(-damping * step) * math.sin(ringing * step) / ringing
    x_from_x = even + damping * odd
    v_from_v = even - damping * odd

    # The thermal kicks that keep x and v in equilibrium.
    kick_x = math.sqrt(1 - x_from_x**2 - odd**2)
    kick_shared = odd * (x_from_x - v_from_v) / kick_x
    kick_v = math.sqrt(1 - odd**2 - v_from_v**2 - kick_shared**2)

    x = random.gauss(0, 1)
    v = random.gauss(0, 1)
    while True:
        yield x
        first = random.gauss(0, 1)
        second = random.gauss(0, 1)
        x, v = x_from_x * x + odd * v + kick_x * first, v_from_v * v - odd * x + kick_shared * first + kick_v * second


random.seed(1)
main_mode = thermal_motion(FREQUENCY, QUALITY)
second_mode = thermal_motion(SECOND_FREQUENCY, SECOND_QUALITY)
print("time (s),deflection (V)")
for sample in range(RATE * SECONDS):
    time = sample / RATE
    offset_drift_and_hum = 30 + 0.4 * time + 0.2 * math.sin(2 * math.pi * 50 * time)
    reading = SIGMA * next(main_mode) + SECOND_SIGMA * next(second_mode) + random.gauss(0, NOISE) + offset_drift_and_hum
    print(f"{time:.5f},{reading / SENSITIVITY:.5f}")
