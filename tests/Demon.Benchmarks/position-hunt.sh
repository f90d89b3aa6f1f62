#!/usr/bin/env bash
# Searches for a protocol of x and the trap alone that beats the best linear one: under an hour of one core. It can be run again to continue.
# Usage: position-hunt.sh DIR [DEMON...], where DEMON is the command; by default ./run-local.sh.
set -euo pipefail
out=$1
shift
demon=("$@")
[ $# -gt 0 ] || demon=("$(dirname "${BASH_SOURCE[0]}")/../../run-local.sh")

hunt() {
  local name=$1 sets=()
  shift
  for value in search.events=256000 search.max_events=0 simulation.events=1e9 "$@"; do sets+=(--set "$value"); done
  echo "$name: $*"
  if [ -e "$out/$name/experiment.toml" ]; then "${demon[@]}" resume "$out/$name" --threads 1
  else "${demon[@]}" train position --out "$out/$name" --threads 1 "${sets[@]}"; fi
}

# A bounded network cannot run away, and is left free. A linear path can, too slowly for a score to show, so it pays a small price.
loose=search.excursion=10 free=search.excursion=inf plain=protocol.linear_path=false
hunt path-14x14 'protocol.hidden=[14,14]' search.generations=4000 $loose
hunt plain-14x14 'protocol.hidden=[14,14]' search.generations=4000 search.mutation=0.1 $plain $free
hunt wild-8x8 'protocol.hidden=[8,8]' search.generations=2000 search.population=200 search.mutation=2 $plain $free
hunt biased-10x10x10 'protocol.hidden=[10,10,10]' protocol.bias=true protocol.symmetric=false search.generations=4000 search.mutation=0.1 $loose
hunt wild-14x14 'protocol.hidden=[14,14]' search.generations=4000 search.population=200 search.mutation=2 search.events=64000 $plain $free
hunt wild-32x32 'protocol.hidden=[32,32]' search.generations=1500 search.population=200 search.mutation=1 search.events=64000 $plain $free
hunt path-64x64 'protocol.hidden=[64,64]' search.generations=1200 search.events=64000 $loose
for seed in 2 3 4 5; do
  hunt "wild-8x8-seed-$seed" seed=$seed search.generations=1500 search.population=200 search.mutation=2 search.events=64000 $plain $free
done
