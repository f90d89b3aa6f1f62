#!/usr/bin/env bash
# The known figures of systems, each measured where its rule is given and otherwise found with default settings. An argument is the seed.
# About four processor-minutes. With "rates", the erasure within limits of rate and the bit flip instead: about five.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
export LC_ALL=C
examples=$root/examples/systems
seed=${1:-1}
require() { awk "BEGIN { exit !($1) }" || { echo "FAILED: $1" >&2; exit 1; }; }

# Runs a command, and requires that no requirement is missed. It leaves the objective, its error and the seconds.
run() {
  local begun=$EPOCHREALTIME
  demon "$@" --json >result
  seconds=$(awk "BEGIN { print $EPOCHREALTIME - $begun }")
  if grep -q '"met": false' result; then echo "FAILED: a requirement of $2 is not met" >&2; exit 1; fi
  value=$(field objective <result) error=$(field objective_error <result)
}

show() { printf '%-34s %9.5f +/- %.5f   right: %-8s %5.0f s\n' "$1" "$value" "$error" "$2" "$seconds"; }
within() { require "$value - ($1) <= $2 && ($1) - $value <= $2"; }
train() { run train "$@" --set seed="$seed" --no-report --out "run-$((++runs))"; }

# The last argument is the right value's own error.
measured() { run evaluate "$examples/$2" --set seed="$seed" "${@:5}"; show "$1" "$3"; within "$3" "3.5 * sqrt($error^2 + $4^2)"; }
found() { train "$2"; show "$1" "$3"; within "$3" "$4"; }
beaten() { train "$2" "${@:5}"; show "$1" "$3"; require "$value >= $4"; }

runs=0
if [ "$seed" = rates ]; then
  seed=1
  row() { printf '%-22s failure %.5f +/- %.5f   work %6.2f kT\n' "$1" "$(field failure <result)" "$(field failure_error <result)" "$(field work_done <result)"; }
  for rate in inf 100 30 10; do
    train erasure --set controls.c0.max_rate=$rate --set controls.c1.max_rate=$rate
    row "erasure, max_rate $rate"
  done
  train flip
  row flip
  exit
fi

found "shortcut" shortcut 1.20444 0.02
found "partial erasure" "$examples/partial-erasure.toml" 2.347 0.0235
measured "lift" lift.toml 0.28740 0
beaten "lift, by a network" "$examples/lift.toml" 0.28740 0.28 --set protocol.kind=network
measured "lift in noise" lift-in-noise.toml 0.4032 0.0005
measured "  without the noise" lift-in-noise.toml 0.21036 0 --set coordinates.a.temperature=0
measured "lift in a plane" lift-in-a-plane.toml 0.6728 0.0005
found "ratchet" ratchet 5.49 0.055
beaten "two in a ratchet" "$examples/two-in-a-ratchet.toml" 3.92 3.88
beaten "engine" engine 0.1217 0.1205
found "memory" "$examples/memory.toml" 5.60677 0.02
found "active" "$examples/active.toml" 1.28895 0.0129
measured "gyrator" gyrator.toml -1.33333 0 --set 'task.maximise=average(x*y)'

# A default search stops when it has converged.
cat >tilt.toml <<'END'
task = { kind = "timed", duration = 2 }
oscillator.dynamics = "overdamped"
potential.energy = "4*((x^2 - 1)^2/4 - L*x)"
controls.L = { start = -1, end = 1 }
END
found "a tilted double well" tilt.toml 3.97 0.02
echo "  in $(field events <result) events"
require "$(field events <result) <= 5e8"
