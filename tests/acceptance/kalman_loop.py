"""Part of kalman.sh. It reads run/, filter.json and moves.so from the current folder, and shares no code with demon."""

import ctypes
import json
import sys
from pathlib import Path

import numpy as np
from scipy.linalg import expm
from scipy.signal import lfilter

TRAJECTORIES, BURN_IN, EVENTS = 1000, 500, 4000

protocol = json.loads(Path("run/protocol.json").read_text())
result = json.loads(Path("run/result.json").read_text())
export = json.loads(Path("filter.json").read_text())
feedback, quality = protocol["feedback"], protocol["oscillator"]["quality"]
interval = feedback["interval"] * quality
whole_delay, fraction = divmod(feedback["delay"], 1)
travel = export["travel"] or np.inf
random = np.random.default_rng(1)


def motion(duration):
    """The exact step of (x - trap, v) in a trap at rest. Its kicks keep the thermal covariance, which is the identity."""
    mean = expm(np.array([[0, 1], [-1, -1 / quality]]) * duration)
    variances, axes = np.linalg.eigh(np.eye(2) - mean @ mean.T)
    root = axes * np.sqrt(variances.clip(0))

    def advance(state, trap):
        centre = np.stack([trap, 0 * trap])
        return centre + mean @ (state - centre) + root @ random.standard_normal(state.shape)

    return advance


to_reading, to_event = motion((1 - fraction) * interval), motion(fraction * interval)
noise = np.array([[feedback["position_noise"]], [feedback["velocity_noise"]]])
filters = export["filters"]
memory = {name: np.zeros((TRAJECTORIES, max(len(f["a"]), len(f["b"])) - 1)) for name, f in filters.items()}
state = random.standard_normal((2, TRAJECTORIES))
trap = np.zeros(TRAJECTORIES)
work = np.zeros(TRAJECTORIES)
waiting = [state] * (int(whole_delay) + 1)
first_readings, first_traps = [], []

for event in range(BURN_IN + EVENTS):
    x, v = waiting.pop(0)
    signals = {"x": x, "v": v, "trap": trap}
    new_trap = 0
    for name, f in filters.items():
        part, memory[name] = lfilter(f["b"], f["a"], signals[name][:, None], zi=memory[name])
        new_trap = new_trap + part[:, 0]
    new_trap = new_trap.clip(-travel, travel)
    first_readings.append([signals[name][0] for name in protocol["protocol"]["inputs"]])
    first_traps.append(new_trap[0])

    if event >= BURN_IN:
        work += ((state[0] - trap) ** 2 - (state[0] - new_trap) ** 2) / 2
    trap = new_trap
    state = to_reading(state, trap)
    waiting.append(state + noise * random.standard_normal(state.shape))
    state = to_event(state, trap)

readings, traps_in_c = np.array(first_readings), np.zeros(len(first_traps))
ctypes.CDLL("./moves.so").moves(readings.ctypes, traps_in_c.ctypes, ctypes.c_long(len(traps_in_c)))
gap = np.abs(traps_in_c - first_traps).max()

powers = work / (EVENTS * feedback["interval"])
power, error = powers.mean(), powers.std() / np.sqrt(TRAJECTORIES)
print(f"  with lfilter {power:.4f} +/- {error:.4f}, by demon {result['power']:.4f}; C and lfilter differ by {gap:.0e} sigma")
if not (gap < 1e-8 and abs(power - result["power"]) < 4 * np.hypot(error, result["power_error"])):
    sys.exit("FAILED")
