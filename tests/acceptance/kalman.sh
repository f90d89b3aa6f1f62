#!/usr/bin/env bash
# The exported kalman protocol, as compiled C and through SciPy's lfilter, closes the loop around an oscillator that is simulated here.
# Both must make the same moves, and extract the power that demon reports. It needs gcc and python3-scipy, and takes about a minute.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

check() {
  local settings=()
  for setting; do settings+=(--set "$setting"); done
  rm -rf run
  demon train kalman --no-report --out run "${settings[@]}" >/dev/null
  demon export run --format c --out demon.h >/dev/null
  demon export run --format lfilter --out filter.json >/dev/null
  echo '#include "demon.h"
void moves(const double *readings, double *traps, long count)
{ for (long t = 0; t < count; t++) traps[t] = demon_new_trap(readings + t * DEMON_INPUTS); }' >moves.c
  gcc -std=c99 -O2 -shared -fPIC -o moves.so moves.c
  echo "$*"
  "${PYTHON:-/usr/bin/python3}" "$root/tests/acceptance/kalman_loop.py"
}

check 'protocol.inputs=[v]' feedback.delay=3.5 feedback.velocity_noise=0.1
check 'protocol.inputs=[x,v]' feedback.delay=1 feedback.position_noise=0.1 feedback.velocity_noise=0.5 oscillator.quality=3
check feedback.delay=0.5 feedback.position_noise=0.05 feedback.travel=0.3 search.generations=10
