#!/usr/bin/env bash
# protocol.json and history.csv are the same whatever the threads, the vector width, 20 kills or an extension. A minute or two.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
same() { cmp "$1/protocol.json" "$2/protocol.json"; cmp "$1/history.csv" "$2/history.csv"; echo "same: $1, $2"; }

for preset in velocity position threshold paper-position; do
  # Small, since a processor without fused multiply-add emulates it slowly. 70 generations go past the linear stage.
  train=(train $preset --no-report --set search.population=8 --set search.events=1024 --set search.generations=70
    --set simulation.events=1e4 --set simulation.burn_in=16)
  demon "${train[@]}" --threads 1 --out $preset >/dev/null
  for threads in 2 7; do
    demon "${train[@]}" --threads $threads --out $preset-$threads-threads >/dev/null
    same $preset $preset-$threads-threads
  done
  for switch in AVX512 AVX2 HWIntrinsic; do
    (export DOTNET_Enable$switch=0; demon "${train[@]}" --out $preset-no-$switch >/dev/null)
    same $preset $preset-no-$switch
  done
done

demon train position --no-report --set search.generations=100 --out straight >/dev/null
demon train position --no-report --set search.generations=50 --out extended >/dev/null
demon resume extended --no-report --set search.generations=100 >/dev/null
same straight extended

# The run is too long to end before its last kill, and is then cut to what it has reached and ten more.
RANDOM=${SEED:-1}
newest() { { ls killed/checkpoints 2>/dev/null || true; } | sed -nE 's/^generation-0*([0-9]+)\.checkpoint$/\1/p' | tail -1; }
train=(train position --no-report --set search.population=16 --set search.events=8192 --set search.max_events=0)
for ((kill = 1; kill <= 20; kill++)); do
  if [ -e killed/experiment.toml ]; then command=(resume killed); else command=("${train[@]}" --set search.generations=1e6 --out killed); fi
  rm -f errors
  dotnet "$DEMON_DLL" "${command[@]}" --threads 1 >/dev/null 2>errors &
  # Kills fall in the start-up, in the search, and after a new checkpoint, however loaded the machine is.
  while ((kill % 4 != 1)) && kill -0 $! && ! grep -qs events/s errors; do sleep 0.05; done
  before=$(newest)
  while ((kill % 4 == 0)) && kill -0 $! && [ "$(newest)" = "$before" ]; do sleep 0.1; done
  moment=$((RANDOM % (kill % 4 == 1 ? 600 : 1500)))
  sleep "$((moment / 1000)).$(printf %03d $((moment % 1000)))"
  kill -KILL $! || { cat errors >&2; exit 1; }
  wait $! 2>/dev/null || true
done
reached=$(newest)
echo "20 kills left generation $reached"
[ "$reached" -gt 0 ]
demon resume killed --no-report --set search.generations=$((reached + 10)) >/dev/null
demon "${train[@]}" --set search.generations=$((reached + 10)) --out unharmed >/dev/null
same unharmed killed
