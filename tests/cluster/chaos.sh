#!/usr/bin/env bash
# Inflicts seeded faults on a real cluster on loopback, and checks that it recovers from each and ends with a local run's bytes.
#   tests/cluster/chaos.sh [FAULTS=50] [SEED=1] [tls|plain]
set -euo pipefail
faults=${1:-50} seed=${2:-1} security=${3:-tls}
if [[ ! "$faults $seed $security" =~ ^[0-9]+\ [0-9]+\ (tls|plain)$ ]]; then
  echo "Usage: $0 [FAULTS] [SEED] [tls|plain]" >&2
  exit 2
fi
# shellcheck source=tests/cluster/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

on() { exec "${@:2}"; }

# Sets $drawn from 0 to N - 1. Bash's own generator differs between its versions.
draw() {
  seed=$(((seed * 1103515245 + 12345) % 2147483648))
  drawn=$((seed / 65536 % $1))
}

kill_a_worker() { stop KILL "${workers[node]}" 137 && sleep "$pause" && start_worker "$node"; }
stop_a_worker() { stop TERM "${workers[node]}" 130 && sleep "$pause" && start_worker "$node"; }
freeze_a_worker() { kill -STOP "${workers[node]}" && sleep "$pause" && kill -CONT "${workers[node]}"; }
freeze_a_worker_until_it_is_removed() { kill -STOP "${workers[node]}" && await "it was removed" is_gone "$node" && kill -CONT "${workers[node]}"; }
freeze_a_worker_and_kill_it() { kill -STOP "${workers[node]}" && await "it was removed" is_gone "$node" && kill_a_worker; }
freeze_the_coordinator() { kill -STOP "$coordinator" && sleep "$pause" && sleep "$pause" && kill -CONT "$coordinator"; }
kill_the_coordinator() { stop KILL "$coordinator" 137 && sleep "$pause" && start_coordinator; }
interrupt_the_coordinator() { stop TERM "$coordinator" 130 && start_coordinator; }

kill_all_workers() {
  for node in 1 2 3; do stop KILL "${workers[node]}" 137; done
  for node in 1 2 3; do start_worker "$node"; done
}

truncate_the_newest_checkpoint() {
  stop KILL "$coordinator" 137
  local files=(run/checkpoints/*.checkpoint)
  local newest=${files[${#files[@]} - 1]}
  head -c 100 "$newest" >piece && mv piece "$newest"
  start_coordinator
}

kinds=(
  kill_a_worker stop_a_worker freeze_a_worker freeze_a_worker_until_it_is_removed freeze_a_worker_and_kill_it kill_all_workers
  freeze_the_coordinator kill_the_coordinator interrupt_the_coordinator truncate_the_newest_checkpoint
)

begin "$security"
address=127.0.0.1:0
start_coordinator
await "it listened" test -e address
address=$(<address)
for node in 1 2 3; do start_worker "$node"; done
await_work 1 2 3

# Kinds are dealt like cards, so that any ten faults from the start hold each kind once.
deck=()
for ((fault = 1; fault <= faults; fault++)); do
  ((${#deck[@]})) || deck=("${kinds[@]}")
  draw ${#deck[@]} && kind=${deck[drawn]} && deck=("${deck[@]:0:drawn}" "${deck[@]:drawn+1}")
  draw 3 && node=$((drawn + 1))
  draw 40 && pause=$((drawn / 10)).$((drawn % 10))
  echo "$SECONDS s, fault $fault of $faults: ${kind//_/ }"
  "$kind"
  await_work 1 2 3
done
finish_and_compare
