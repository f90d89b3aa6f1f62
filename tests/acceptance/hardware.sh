#!/usr/bin/env bash
# Exports the robust controllers of seeded random apparatuses for hardware. The sections must repeat the C header under SciPy, the
# fixed-point C and the Verilog must agree bit for bit, and the C must give its printed power in an independent simulation.
# Needs gcc, iverilog, yosys and Python 3.11 with SciPy, which PYTHON may name. The arguments are the seeds, by default 1 to 12.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
export DEMON_DLL
"${PYTHON:-python3}" "$root/tests/acceptance/random-loops/hardware.py" "$@"
