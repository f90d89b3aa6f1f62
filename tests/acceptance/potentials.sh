#!/usr/bin/env bash
# The known figures of docs/evidence/systems.md, each found or measured with default settings. About two processor-minutes.
# With "erasure", the record on five seeds instead, each counted again at half the step: about ten processor-minutes.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
export LC_ALL=C
require() { awk "BEGIN { exit !($1) }" || { echo "FAILED: $1" >&2; exit 1; }; }

# Prints a field of the last result, and requires it within a tolerance of the right value; "errors" allows four standard errors.
check() {
  local name=$1 key=$2 right=$3 tolerance=$4 value error
  value=$(field "$key" <result) error=$(field "${key}_error" <result)
  printf '%-34s %-22s %9.5f +/- %.5f   right: %s\n' "$name" "$key" "$value" "$error" "$right"
  [ "$tolerance" = errors ] && tolerance="4 * $error"
  require "$value - ($right) <= $tolerance && ($right) - $value <= $tolerance"
}

train() { local folder=$1; shift; demon train "$@" --no-report --json --out "$folder" >result; }
evaluate() { demon evaluate "$@" --json >result; }

if [ "${1:-}" = erasure ]; then
  records=0
  for seed in 6 7 8 9 10; do
    train "seed-$seed" erasure --set seed=$seed --set simulation.trajectories=1e7
    failure=$(field failure <result) error=$(field failure_error <result) work=$(field work_done <result)
    printf 'seed %d: failure %.6f +/- %.6f, work %.4f kT\n' "$seed" "$failure" "$error" "$work"
    records=$((records + $(awk "BEGIN { print ($failure <= 0.0005 && $work <= 7.3) }")))
    evaluate "seed-$seed" --set simulation.refinement=10
    check "  at half the step" failure "$failure" "4 * sqrt(2) * $error"
  done
  require "$records >= 4"
  exit
fi

cat >slow.toml <<'END'
task = { kind = "timed", duration = 1 }
oscillator.dynamics = "overdamped"
potential.energy = "(x - L)^2/2"
controls.L = { start = 0, end = 5 }
END
sed 's/(x - L)^2/k*x^2/; s/^controls.*/controls.k = { start = 1, end = 2 }/' slow.toml >stiffen.toml
echo 'potential.energy = "x^2/2 + 0.1*x^4/4"' >quartic.toml

train slow slow.toml
check "overdamped drag" work_done 25/3 0.02
train ten slow.toml --set task.duration=10 --set task.steps=10 --set protocol.kind=network
check "with 10 readings" work_done -0.7019 0.02
train hundred slow.toml --set task.duration=10 --set protocol.kind=network
check "with 100 readings" work_done -4.1078 0.02
train stiffen stiffen.toml
check "stiffness from 1 to 2" work_done 0.40292 0.004
train drag drag
check "underdamped drag, 100 steps" work_done 3.14752 0.02
train kicks drag --set task.steps=20 --set controls.L.min=-120 --set controls.L.max=120
check "20 steps" work_done 2.97361 0.02
train impulses drag --set task.steps=400 --set controls.L.min=-3000 --set controls.L.max=3000
check "400 steps, towards impulses" work_done 2.90787 0.029

evaluate quartic.toml --set simulation.events=1e8
check "quartic well" x_rms "sqrt(0.81756)" errors
check "quartic well" effective_temperature 1 errors
evaluate stiffen.toml --set oscillator.dynamics=underdamped --set 'potential.energy=k*x^2/2 + x^4/4' --set controls.k.start=-1 \
  --set protocol.knots=2 --set 'protocol.parameters=[-1,2]'
check "a ramp in a quartic well" jarzynski 1 errors

evaluate parametric --set 'protocol.hidden=[]' --set 'protocol.parameters=[1,0,0,0,1e6,0]'
check "k = 1 + 0.05 sign(x v)" effective_temperature 0.241 0.002
train parametric parametric
check "parametric" effective_temperature 0.241 0.004

awk 'BEGIN { for (i = 0.5; i < 1000; i++) print (i < 500 ? 0 " " 5 - i / 100 : 10 " " i / 100 - 5) }' >plain.txt
evaluate erasure --set protocol.table=plain.txt
check "plain erasure" failure 0.475 0.006
check "plain erasure" work_done 16.19 0.05
