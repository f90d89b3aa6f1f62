"""The steps of hardware.sh. It runs in an empty folder, and finds the product through DEMON_DLL."""
import json
import math
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from scipy.signal import sosfilt

SIMULATION = Path(__file__).with_name("apparatus.c")
BITS, SAMPLES, RELAXATIONS = 14, 5000, 3000

# It puts the converters around the integer controller, under the names of the header in floating point.
CONVERTERS = """
#include "fixed.h"
#define DEMON_INPUTS 1
typedef double demon_real;
static double demon_new_trap_si(const double *reading)
{
    static fixed_state state;
    static int started;
    long full = 1L << (FIXED_ADC_BITS - 1), code = lround(fmax(-full, fmin(full - 1, *reading / %r)));
    if (!started++) fixed_reset(&state, code);
    return %r * fixed_step(&state, code);
}
"""

BOTH_HEADERS = """
#include <stdio.h>
#include "demon.h"
#include "fixed.h"
int main(void)
{
    fixed_state state;
    long code;
    for (int t = 0; scanf("%ld", &code) == 1; t++) {
        const double reading = code * 1e-6;
        if (t == 0) fixed_reset(&state, code);
        printf("%ld %.17g\\n", fixed_step(&state, code), demon_new_trap(&reading));
    }
}
"""

BENCH = """
module bench;
    reg clk = 0, reset = 1, sample = 0;
    reg signed [%d:0] x;
    wire signed [%d:0] trap;
    wire done;
    integer file;
    fixed_controller controller(.clk(clk), .reset(reset), .sample(sample), .x(x), .trap(trap), .done(done));
    task tick; begin #1 clk = 1; #1 clk = 0; end endtask
    initial begin
        file = $fopen("codes.txt", "r");
        while ($fscanf(file, "%%d", x) == 1) begin
            if (reset) tick;
            reset = 0; sample = 1; tick; sample = 0;
            while (!done) tick;
            $display("%%0d", trap);
        end
    end
endmodule
""" % (BITS - 1, BITS - 1)


def run(*command, text=""):
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")


def export(*options):
    return json.loads(run("dotnet", os.environ["DEMON_DLL"], "export", "experiment.toml", *options, "--json"))


def check(seed):
    """Prints a line, and says whether the apparatus passed. Its first mode has an rms of 1 nm, and it has up to 500 samples a period."""
    draw = random.Random(seed)

    def between(least, most):
        return least * (most / least) ** draw.random()

    modes = [(between(100, 1e5), between(2, 200), 1e-9, 1)]
    for _ in range(seed % 3):
        modes.append((modes[-1][0] * between(1.5, 5), between(10, 300), 1e-9 * between(0.05, 0.4), draw.uniform(-1, 1)))
    frequency, quality = modes[0][:2]
    interval = 1 / max(between(10, 500) * frequency, 3 * modes[-1][0])
    delay, noise, offset = draw.uniform(0, 1.5) * interval, 1e-9 * between(0.01, 0.2), draw.uniform(-30e-9, 30e-9)
    further = ", ".join(f'{{ frequency = "{f} Hz", quality = {q}, rms = "{rms} m", drive = {drive} }}' for f, q, rms, drive in modes[1:])
    Path("experiment.toml").write_text(
        f'[oscillator]\nfrequency = "{frequency} Hz"\nquality = {quality}\ntemperature = "295 K"\nstiffness = "4.0729 mN/m"\n'
        f'modes = [{further}]\n[feedback]\ninterval = "{interval} s"\ndelay = "{delay} s"\nposition_noise = "{noise} m"\n'
        f'travel = "{draw.choice([3, 10])} nm"\n[tolerance]\ngain = 0.2\n[protocol]\nkind = "kalman"\ninputs = ["x"]\n')

    hardware = ["--name", "fixed", "--adc-bits", f"{BITS}", "--dac-bits", f"{BITS}", "--adc-range", "60nm", f"--offset={offset}m"]
    export("--out", "demon.h")
    export("--format", "sos", "--out", "sos.json")
    export(*hardware, "--out", "fixed.v")
    start = time.monotonic()
    fixed = export(*hardware, "--format", "fixed-c", "--out", "fixed.h")
    seconds = time.monotonic() - start

    # The codes grow to full scale. The other way round, the first would hold the output at its limit for long.
    full = 1 << (BITS - 1)
    codes = [draw.randrange(-full, full) >> (11 - 12 * t // SAMPLES) for t in range(SAMPLES)]
    Path("codes.txt").write_text("\n".join(map(str, codes)))
    run("gcc", "-I.", "-x", "c", "-fsanitize=undefined", "-fno-sanitize-recover", "-o", "both", "-", text=BOTH_HEADERS)
    of_c, of_header = np.loadtxt(run("./both", text=Path("codes.txt").read_text()).splitlines(), unpack=True)
    file = json.loads(Path("sos.json").read_text())
    of_scipy = np.clip(sosfilt(file["sos"], np.array(codes) * 1e-6), -file["travel"], file["travel"])
    error = np.abs(of_scipy - of_header).max() / np.abs(of_header).max()

    Path("bench.v").write_text(BENCH)
    run("iverilog", "-o", "bench", "fixed.v", "bench.v")
    same_bits = np.array_equal(of_c, np.loadtxt(run("vvp", "bench").splitlines())) and len(set(of_c)) > SAMPLES / 10
    run("yosys", "-q", "-e", ".", "-p", "synth -top fixed_controller -run :fine; check -assert", "fixed.v")

    Path("converters.h").write_text(CONVERTERS % (fixed["steps_si"]["x"], fixed["steps_si"]["trap"]))
    run("gcc", "-O2", "-I.", '-DHEADER="converters.h"', SIMULATION, "-lm", "-o", "loop")
    samples = int(min(5e6, max(1e6, RELAXATIONS * quality / (math.tau * frequency * interval))))
    numbers = [seed, samples, interval, delay, 1, noise, offset, 0, "inf", "inf", len(modes), *(n for mode in modes for n in mode)]
    share = float(run("./loop", text=" ".join(map(str, numbers)))) / fixed["power_kt_per_second"]

    passed = error < 1e-7 and same_bits and abs(share - 1) < 0.05
    print(f"{seed:4} {len(modes):5} {1 / (frequency * interval):8.0f} {len(file['sos']):8} {error:7.0e} {str(same_bits):>9} "
          f"{fixed['bits']['coefficient']:4} {fixed['bits']['state']:3} {seconds:7.1f} {fixed['protocol_power']:8.4f} "
          f"{fixed['power']:7.4f} {share:6.3f}{'' if passed else '  FAILED'}", flush=True)
    return passed


print("The bits are those of coefficients and states. The last column is the independent simulation's power over the printed one.")
print("seed modes a period sections   SciPy same bits     bits seconds protocol   fixed  share")
results = [check(int(seed)) for seed in sys.argv[1:] or range(1, 13)]
print(f"{sum(results)} of {len(results)} passed")
sys.exit(not all(results))
