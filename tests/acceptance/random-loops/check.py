"""The steps of random-loops.sh. It runs in an empty folder, and finds the product through DEMON_DLL."""
import itertools
import json
import math
import os
import random
import subprocess
import sys
import time
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

SIMULATION = Path(__file__).with_name("apparatus.c")
TEMPERATURE = 295
LEAST_SHARE = 0.9

# So many corners of the tolerances are tried briefly, and the worst few again for longer and with other noise.
TRIED, BRIEF_SAMPLES = 64, 30_000
RETRIED, LONG_SAMPLES = 3, 1_000_000


@dataclass(frozen=True)
class Mode:
    frequency: float
    quality: float
    rms: float
    drive: float


@dataclass(frozen=True)
class Apparatus:
    """All in SI units. The main mode comes first."""
    interval: float
    delay: float
    gain: float
    noise: float
    offset: float
    drift: float
    actuator_bandwidth: float
    detector_bandwidth: float
    modes: tuple[Mode, ...]

    def run(self, program, seed, samples):
        numbers = [seed, samples, self.interval, self.delay, self.gain, self.noise, self.offset, self.drift,
                   self.actuator_bandwidth, self.detector_bandwidth, len(self.modes)]
        numbers += [number for mode in self.modes for number in (mode.frequency, mode.quality, mode.rms, mode.drive)]
        return subprocess.run(program, input=" ".join(map(str, numbers)).encode(), stdout=subprocess.PIPE, check=True).stdout

    def power(self, seed, samples):
        """In kT/s, and minus infinity if the loop runs away."""
        return float(self.run("./loop", seed, samples))


def random_apparatus(seed):
    """Gives an apparatus whose modes all lie below half the sampling rate, the samples of its recording, and its travel."""
    draw = random.Random(seed)

    def between(least, most):
        return least * (most / least) ** draw.random()

    sigma = between(1e-10, 1e-8)
    modes = [Mode(between(100, 1e5), between(2, 200), sigma, 1)]
    for _ in range(seed % 3):
        ratio = between(1.5, 6.5 if len(modes) == 1 else 3)
        modes.append(Mode(modes[-1].frequency * ratio, between(10, 300), sigma * between(0.05, 0.4), draw.uniform(-1, 1)))
    rate = max(between(8, 40) * modes[0].frequency, between(2.5, 5) * modes[-1].frequency)

    # The recording lasts 3,000 relaxation times of the slowest mode.
    samples = int(max(100_000, 3000 * rate * max(mode.quality / (math.tau * mode.frequency) for mode in modes)))
    apparatus = Apparatus(
        interval=1 / rate, delay=draw.uniform(0, 1.5) / rate, gain=1, noise=sigma * between(0.01, 0.2),
        offset=sigma * draw.uniform(-30, 30), drift=sigma * draw.uniform(-3, 3) * rate / samples,
        actuator_bandwidth=modes[0].frequency * between(3, 20) if draw.random() < 0.3 else math.inf,
        detector_bandwidth=modes[0].frequency * between(3, 20) if draw.random() < 0.3 else math.inf,
        modes=tuple(modes))
    return apparatus, samples, sigma * between(3, 10) if draw.random() < 0.3 else math.inf


def demon(*arguments):
    done = subprocess.run(["dotnet", os.environ["DEMON_DLL"], *arguments, "--json"], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"demon {' '.join(arguments)} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def save_npy(path, doubles):
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': ({len(doubles) // 8},), }}".ljust(117) + "\n"
    Path(path).write_bytes(b"\x93NUMPY\x01\x00" + len(header).to_bytes(2, "little") + header.encode() + doubles)


def corners(truth, experiment, seed):
    """The ends of every tolerance, about the calibrated frequencies and Q. The rest stays as it truly is."""
    def number(value):
        return float(str(value).split()[0])

    tolerance = {key: number(value) for key, value in experiment["tolerance"].items()}
    found = [experiment["oscillator"], *experiment["oscillator"].get("modes", [])]

    def shifted(mode, frequency_side, quality_side, drive):
        fitted = min(found, key=lambda table: abs(number(table["frequency"]) - mode.frequency))
        frequency, quality = number(fitted["frequency"]), fitted["quality"]
        if abs(frequency / mode.frequency - 1) > 0.1:
            frequency, quality = mode.frequency, mode.quality  # The calibration missed this mode.
        return Mode(frequency * (1 + frequency_side * tolerance["frequency"]), quality * (1 + quality_side * tolerance["quality"]),
                    mode.rms, drive)

    every = list(itertools.product((-1, 1), repeat=1 + 3 * len(truth.modes)))
    for gain, delay, *sides in random.Random(seed).sample(every, min(TRIED, len(every))):
        sides.insert(2, 1)  # The main mode's drive is 1 by definition.
        yield replace(
            truth, gain=1 + gain * tolerance["gain"], delay=max(0, truth.delay + delay * tolerance["delay"]),
            modes=tuple(shifted(mode, *sides[3 * i:3 * i + 3]) for i, mode in enumerate(truth.modes)))


def check(seed):
    """Prints a line, and says whether the apparatus passed."""
    truth, samples, travel = random_apparatus(seed)
    save_npy("trace.npy", truth.run("./record", seed, samples))

    # The user knows the delay and the actuator. The detector's bandwidth is left to the calibration.
    known = ["--set", f"feedback.delay={truth.delay}s"]
    known += ["--set", f"feedback.actuator_bandwidth={truth.actuator_bandwidth}Hz"] if truth.actuator_bandwidth < math.inf else []
    known += ["--set", f"feedback.travel={travel}m"] if travel < math.inf else []
    path = f"lab{seed}/experiment.toml"
    start = time.monotonic()
    calibration = demon("calibrate", "trace.npy", "--rate", f"{1 / truth.interval}", "--unit", "m", "--temperature", f"{TEMPERATURE}K",
                        "--out", f"lab{seed}")
    exported = demon("export", path, *known, "--format", "c", "--out", f"lab{seed}/demon.h")
    seconds = time.monotonic() - start
    promised = exported["worst_power_kt_per_second"]
    subprocess.run(["gcc", "-O2", f'-DHEADER="{Path.cwd()}/lab{seed}/demon.h"', SIMULATION, "-lm", "-o", "loop"], check=True)

    tried = sorted(corners(truth, tomllib.loads(Path(path).read_text()), seed), key=lambda corner: corner.power(seed, BRIEF_SAMPLES))
    own = truth.power(seed + 1000, LONG_SAMPLES) / promised
    worst = min(corner.power(seed + 1000, LONG_SAMPLES) for corner in tried[:RETRIED]) / promised
    passed = promised > 0 and min(own, worst) >= LEAST_SHARE
    print(f"{seed:4} {len(truth.modes):5} {len(calibration['modes']) + 1:5} {truth.modes[0].quality:6.1f} {seconds:7.1f} "
          f"{exported['worst_power']:11.3f} {own:6.3f} {worst:6.3f}{'' if passed else '  FAILED'}", flush=True)
    return passed


subprocess.run(["gcc", "-O2", SIMULATION, "-lm", "-o", "record"], check=True)
print("The last two columns are the power over worst_power, on the true apparatus and in the worst corner of its tolerances.")
print("seed modes found      Q seconds worst_power   true corner")
results = [check(int(seed)) for seed in sys.argv[1:] or range(1, 41)]
print(f"{sum(results)} of {len(results)} passed")
sys.exit(not all(results))
