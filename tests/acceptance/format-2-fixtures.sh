#!/usr/bin/env bash
# Shows how the checkpoints of format 2 were made. It writes them into a new folder. The fixtures themselves never change.
# Usage: format-2-fixtures.sh FOLDER DEMON, where DEMON is a release that writes format 2.
set -euo pipefail
mkdir "$1"
train() {
  local name=$1 value sets=()
  shift
  for value in search.population=8 search.events=128 simulation.burn_in=2 simulation.events=20000 "$@"; do sets+=(--set "$value"); done
  "$demon" train preset:position --no-report --out "$folder/$name" "${sets[@]}" >/dev/null

  # Of the checkpoints keep the last.
  find "$folder/$name" -name 'generation-*.checkpoint' | sort | head -n -1 | xargs rm -f
}

folder=$1 demon=$2

# This budget has starts in several phases, and so many generations that the old part of the history is in a page.
train budget 'protocol.hidden=[1]' search.generations=6 search.budget=8e7
train ga protocol.kind=linear search.algorithm=ga search.generations=6
find "$folder" \( -name .lock -o -name demon.log -o -name status.json -o -name history.csv \) -delete
