#!/usr/bin/env bash
# Shows how the checkpoints of format 3 were made. It writes them into a new folder. The fixtures themselves never change.
# Usage: format-3-fixtures.sh FOLDER DEMON, where DEMON is a program that writes format 3.
set -euo pipefail
demon=$(realpath "$2")
mkdir "$1"
cd "$1"

# Sets $command to the training of: NAME PRESET KEY=VALUE...
prepare() {
  command=("$demon" train "preset:$2" --no-report --threads 1 --out "$1" --set search.population=8 --set search.generations=6)
  for value in "${@:3}"; do command+=(--set "$value"); done
}

train() { prepare "$@" && "${command[@]}" >/dev/null; }

# A network has regions, and a linear protocol has restarts.
trap_sizes=(search.events=128 simulation.burn_in=2 simulation.events=20000)
train regions position "${trap_sizes[@]}" 'protocol.hidden=[1]' search.budget=2e7
train restarts position "${trap_sizes[@]}" protocol.kind=linear search.budget=2e6

# This run names its controls in protocol.controls.
train timed erasure task.steps=20 protocol.knots=3 search.trajectories=64 simulation.trajectories=2000

# These scores are so long that their generations are spread, so the checkpoint holds an island in the middle of its stint.
prepare spread position protocol.kind=linear search.events=2e7 search.max_events=0 simulation.events=20000 search.budget=1e11
"${command[@]}" >/dev/null &
until grep -qs converged spread/starts.csv; do kill -0 $! && sleep 0.01; done
sleep 10
kill -TERM $!
wait $! || (($? == 130))

# Keep what a later release must read, and of the checkpoints only the last.
find . \( -name .lock -o -name demon.log -o -name status.json -o -name 'runner-up-*' \) -delete
for folder in */checkpoints; do
  find "$folder" -name 'generation-*.checkpoint' | sort | head -n -1 | xargs rm -f
done
