#!/usr/bin/env bash
# Runs the examples in examples/programs, and compares one thread with three workers of which one is killed, for a program that fails at
# random in one call of 100. It needs python3, cc and gfortran, and takes about a minute.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
for tool in python3 cc gfortran; do
  command -v $tool >/dev/null || { echo "This check needs $tool." >&2; exit 1; }
done

cp "$root"/examples/programs/* .
cc -O2 -o throw throw.c -lm
cc -O2 -o ising ising.c -lm
gfortran -O2 -o chain chain.f90

# expect WHAT VALUE LEAST MOST
expect() {
  echo "$1: $2"
  awk "BEGIN { exit !($2 >= $3 && $2 <= $4) }" || { echo "FAILED: it should be from $3 to $4." >&2; exit 1; }
}

expect "sag of the beam, in Python" "$(demon train beam.toml --out runs/beam --json | field objective)" 0.01142 0.01144
expect "energy of the chain, in Fortran" "$(demon train chain.toml --out runs/chain --json | field objective)" -30.000001 -29.999999
demon sweep throw.toml --vary parameters.drag.value=0,0.02 --out runs/throw >/dev/null
expect "range without drag, in C" "$(field objective <runs/throw/point-1/result.json)" 91.742 91.744

expect "entropy of the plain reversal" "$(demon evaluate ising.toml --json | field objective)" 700 900
expect "entropy of the trained reversal" "$(demon train ising.toml --out runs/ising --json | field objective)" 0 50
grep -q '"met": true' runs/ising/result.json

cat >flaky.py <<'EOF'
import os, random, sys, time
for line in sys.stdin:
    *x, seed = map(float, line.split())
    time.sleep(float(os.environ.get("PAUSE", 0)))
    if random.random() < float(os.environ.get("FAULTS", 0.01)):
        sys.exit("a passing fault")
    print(sum((value - 1) ** 2 + value**4 for value in x) + random.Random(seed).gauss(0, 0.1), flush=True)
EOF
cat >flaky.toml <<'EOF'
[program]
command = ["python3", "flaky.py"]
mode = "lines"
noisy = true
[parameters]
x = { size = 3, min = -5, max = 5 }
[search]
budget = 4000
EOF
FAULTS=0 demon train flaky.toml --out undisturbed --no-report >/dev/null
demon train flaky.toml --out alone --threads 1 --no-report >/dev/null

demon train flaky.toml --out shared --threads 0 --listen 127.0.0.1:0 --address-file address --no-report >/dev/null &
coordinator=$!
until [ -e address ]; do kill -0 $coordinator && sleep 0.1; done
for name in 1 2 3; do
  PAUSE=0.005 dotnet "$DEMON_DLL" worker --join "$(<address)" --threads 1 --program flaky.toml 2>"worker$name.log" &
done
victim=$!
until grep -qs Joined worker3.log && [ "$(wc -l <shared/evaluations.csv)" -gt 500 ]; do kill -0 $coordinator && sleep 0.1; done
kill -KILL $victim
wait $coordinator
grep -q "Lost worker" shared/demon.log
wait

for run in alone shared; do
  cmp undisturbed/protocol.json $run/protocol.json
  cmp undisturbed/history.csv $run/history.csv
  cmp <(sort undisturbed/evaluations.csv) <(sort $run/evaluations.csv)
done
echo "One thread and three workers give the bytes of an undisturbed run."
