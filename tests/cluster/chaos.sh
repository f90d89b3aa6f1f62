#!/usr/bin/env bash
# Inflicts seeded faults on a real cluster on loopback, and checks that it recovers from each and ends with a local run's bytes.
#   tests/cluster/chaos.sh [FAULTS=50] [SEED=1] [tls|plain] [ordinary|potential|budgeted]
# An ordinary search, in the harmonic trap, lasts through all faults, and so does that in a potential, which erases a bit.
# Both have two standbys, or as many as STANDBYS says. A budgeted search has none: it is run again and again, and compared at each end.
# LIGHT=N makes a long test cheaper: each fault is followed by N light ones, which start no process. They need Linux, iproute2 and root.
set -euo pipefail
faults=${1:-50} seed=${2:-1} security=${3:-tls} search=${4:-ordinary} light=${LIGHT:-0}
if [[ ! "$faults $seed $security $search" =~ ^[0-9]+\ [0-9]+\ (tls|plain)\ (ordinary|potential|budgeted)$ ]]; then
  echo "Usage: $0 [FAULTS] [SEED] [tls|plain] [ordinary|potential|budgeted]" >&2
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
freeze_until_removed() { kill -STOP "${workers[node]}" && await "it was removed" is_gone "$node"; }
freeze_a_worker_until_it_is_removed() { freeze_until_removed && kill -CONT "${workers[node]}"; }
freeze_a_worker_and_kill_it() { freeze_until_removed && kill_a_worker; }
kill_the_coordinator() { stop_coordinator KILL 137 && sleep "$pause" && start_coordinator; }
interrupt_the_coordinator() { stop_coordinator TERM 130 && start_coordinator; }

freeze_the_coordinator() {
  kill -STOP "$coordinator" 2>/dev/null || return 0
  sleep "$pause" && sleep "$pause"
  kill -CONT "$coordinator" 2>/dev/null || true
}

kill_all_workers() {
  for node in 1 2 3; do stop KILL "${workers[node]}" 137; done
  for node in 1 2 3; do start_worker "$node"; done
}

truncate_the_newest_checkpoint() {
  stop_coordinator KILL 137
  local files=(run/checkpoints/*.checkpoint)
  local newest=${files[${#files[@]} - 1]}
  head -c 100 "$newest" >piece && mv piece "$newest"
  start_coordinator
}

lose_the_coordinator() { local lost=$leader && stop KILL "$coordinator" 137 && await_takeover && start_standby "$lost"; }

lose_the_coordinator_with_its_disk() {
  local lost=$leader
  stop KILL "$coordinator" 137 && rm -r "seat-$lost" && await_takeover && start_standby "$lost"
}

lose_the_coordinator_and_a_standby() {
  local lost=$leader
  stop KILL "${seats[other]}" 137 && stop KILL "$coordinator" 137
  await_takeover && start_standby "$lost" && start_standby "$other"
}

# It wakes to find another coordinator, and one of the two gives way.
freeze_the_coordinator_until_taken_over() { local frozen=$coordinator && kill -STOP "$frozen" && await_takeover && kill -CONT "$frozen"; }

kill_a_standby() { stop KILL "${seats[other]}" 137 && sleep "$pause" && start_standby "$other"; }
stop_a_standby() { stop TERM "${seats[other]}" 130 && sleep "$pause" && start_standby "$other"; }
freeze_a_standby() { kill -STOP "${seats[other]}" && sleep "$pause" && sleep "$pause" && sleep "$pause" && kill -CONT "${seats[other]}"; }

# Long enough for its jobs to be copied to others, so that their results come twice.
pause_a_worker() { kill -STOP "${workers[node]}" && sleep "0.$((4 + drawn % 5))" && kill -CONT "${workers[node]}"; }

# It may strike a handshake. One connection is always left, so that the run goes on meanwhile.
reset_a_connection() { await "a connection could be reset" try_to_reset; }

try_to_reset() {
  local sources address=${addresses[leader]}
  mapfile -t sources < <(ss -Htn state established dst "$address" | awk '{ print $3 }')
  ((${#sources[@]} >= 2)) && [[ -n $(ss -Htn --kill state established dst "$address" src "${sources[drawn % ${#sources[@]}]}") ]]
}

# stop_coordinator SIGNAL EXIT-CODE. A budgeted search may have ended by itself a moment before.
stop_coordinator() {
  local status=0
  kill "-$1" "$coordinator" 2>/dev/null || true
  wait "$coordinator" 2>/dev/null || status=$?
  [[ $status == "$2" || "$search $status" == "budgeted 0" ]] || fail "the coordinator ended with $status on SIG$1, not with $2"
}

compare_budgeted_run() {
  wait "$coordinator" || fail "the coordinator ended with $?"
  for file in local/{protocol.json,history.csv,starts.csv,runner-up-*.json}; do
    cmp "$file" "run/${file#local/}" || fail "${file#local/} differs from a local run's"
  done
  compared=$((compared + 1))
  echo "$SECONDS s: run $compared has ended with a local run's bytes"
}

kinds=(
  kill_a_worker stop_a_worker freeze_a_worker freeze_a_worker_until_it_is_removed freeze_a_worker_and_kill_it kill_all_workers
  freeze_the_coordinator kill_the_coordinator interrupt_the_coordinator truncate_the_newest_checkpoint
)
light_kinds=(pause_a_worker reset_a_connection)

if [[ $search != budgeted ]]; then standbys=${STANDBYS:-2}; fi
if ((standbys > 0)); then
  kinds+=(lose_the_coordinator lose_the_coordinator_with_its_disk freeze_the_coordinator_until_taken_over)
  kinds+=(kill_a_standby stop_a_standby freeze_a_standby)
fi
if ((standbys > 1)); then kinds+=(lose_the_coordinator_and_a_standby); fi

if [[ $search == potential ]]; then
  experiment=(erasure --set search.max_trajectories=1024 --set simulation.trajectories=1e4)
elif [[ $search == budgeted ]]; then
  experiment=(position --set 'protocol.hidden=[2]' --set search.population=8 --set search.generations=40 --set search.events=2048
    --set simulation.events=1e5)
  extent=(--set search.budget=3e9)
  worker_options=(--stay)
  compared=0
  coordinator_has_ended() { compare_budgeted_run && rm -r seat-0 && start_coordinator; }
fi

begin "$security"
if [[ $search == budgeted ]]; then
  "${demon[@]}" train "${experiment[@]}" "${extent[@]}" --out local --no-report >seat-0.log 2>&1 || fail "the local run failed"
fi
for ((seat = 0; seat <= standbys; seat++)); do
  addresses[seat]=127.0.0.1:0
  if ((seat == 0)); then start_coordinator; else start_standby "$seat"; fi
  await "seat $seat listened" test -e "address-$seat"
  addresses[seat]=$(<"address-$seat")
done
for node in 1 2 3; do start_worker "$node"; done
await_standbys
await_work 1 2 3

# Kinds are dealt like cards, so that each comes once before any comes again.
deck=()
for ((fault = 1; fault <= faults; fault++)); do
  if (((fault - 1) % (light + 1) == 0)); then
    ((${#deck[@]})) || deck=("${kinds[@]}")
    draw ${#deck[@]} && kind=${deck[drawn]} && deck=("${deck[@]:0:drawn}" "${deck[@]:drawn+1}")
  else
    draw ${#light_kinds[@]} && kind=${light_kinds[drawn]}
  fi
  draw 3 && node=$((drawn + 1))
  draw $((standbys > 0 ? standbys : 1)) && other=$(((leader + 1 + drawn) % (standbys + 1)))
  draw 40 && pause=$((drawn / 10)).$((drawn % 10))
  echo "$SECONDS s, fault $fault of $faults: ${kind//_/ }"
  "$kind"

  # Light faults follow each other without a wait.
  if (((fault - 1) % (light + 1) == 0 || fault % (light + 1) == 0)); then await_standbys && await_work 1 2 3; fi
done

if [[ $search == budgeted ]]; then
  compare_budgeted_run
  echo "PASSED: $faults faults over $compared runs, each with the same bytes as a local run, in $SECONDS s"
else
  finish_and_compare
fi
