#!/usr/bin/env bash
# Records, calibrates and exports seeded random apparatuses of one to three modes, and drives each in a simulation that shares no code
# with the product. None may be unstable within its tolerances, or give less than 90% of its worst_power. Needs gcc and Python 3.11.
# The arguments are the seeds, by default 1 to 40.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
export DEMON_DLL
python3 "$root/tests/acceptance/random-loops/check.py" "$@"
