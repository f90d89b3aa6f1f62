# shellcheck shell=bash
# What chaos.sh and partitions.sh share: a run without an end, on real processes, that is finished at last and compared with a local run.
# DEMON names the program; by default it is built from this checkout.

if [[ -n ${DEMON-} ]]; then
  demon=("$DEMON")
else
  project=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)/src/Demon.Cli
  [[ -n ${DEMON_BUILT-} ]] || dotnet build "$project" -c Release --nologo -v quiet >&2
  export DEMON_BUILT=1
  demon=(dotnet "$project/bin/Release/net10.0/demon.dll")
fi

experiment=(velocity --set search.max_events=0)
extent=(--set search.generations=1000000)
worker_options=()
workers=()

# The coordinator and its standbys each have a seat: a process, an address and the folder seat-N. Seat 0 starts the run.
# $leader is the seat that coordinates, $coordinator its process, and `run` a link to its folder.
seats=()
addresses=()
standbys=0
leader=0
coordinator=
takeovers=0

# Makes a scratch folder the working directory. With "tls", every node gets keys.
begin() {
  scratch=$(mktemp -d)
  cd "$scratch" || exit
  ln -s seat-0 run
  trap 'clean_up $? 2>/dev/null' EXIT
  trap 'exit 130' INT TERM
  # Short patience, so that faults of a few seconds lead to expired leases and to removals.
  echo 'demon { heartbeat = 500ms, lease = 1500ms, lost-after = 6s }' >quick.conf
  network=(--config quick.conf --insecure)
  if [[ $1 == tls ]]; then
    "${demon[@]}" keygen keys >/dev/null
    network=(--config quick.conf --keys keys)
  fi
}

clean_up() {
  for process in $(jobs -p); do kill -KILL "$process" || true; done
  wait
  if (($1 == 0)); then rm -rf "$scratch"; else echo "The logs are in $scratch"; fi
}

fail() {
  echo "FAILED: $1"
  tail -n 15 seat-*.log
  exit 1
}

# The script defines `on NODE COMMAND...`, which execs a command on a node, and sets $addresses. Workers are the nodes 1 to 3, and
# are given the first address alone.
start_seat() {
  local seat=$1
  rm -f "seat-$seat/status.json"
  on $((seat == 0 ? 0 : seat + 3)) "${demon[@]}" "${@:2}" --no-report --threads 0 --listen "${listen:-${addresses[seat]}}" \
    --address-file "address-$seat" "${network[@]}" >>"seat-$seat.log" 2>&1 &
  seats[seat]=$!
}

start_coordinator() {
  local command=(resume "seat-$leader")
  [[ -e run/experiment.toml ]] || command=(train "${experiment[@]}" "${extent[@]}" --out "seat-$leader")
  start_seat "$leader" "${command[@]}" "$@"
  coordinator=${seats[leader]}
}

start_standby() { start_seat "$1" standby --join "${addresses[leader]}" --out "seat-$1"; }

# Worker 3 computes without AVX-512.
start_worker() {
  on "$1" env "DOTNET_EnableAVX512=$(($1 != 3))" "${demon[@]}" worker --join "${addresses[0]}" --threads 1 "${network[@]}" \
    "${worker_options[@]}" >>"worker-$1.log" 2>&1 &
  workers[$1]=$!
}

# stop SIGNAL PROCESS EXIT-CODE
stop() {
  local status=0
  { kill "-$1" "$2" && wait "$2"; } 2>/dev/null || status=$?
  ((status == $3)) || fail "process $2 ended with $status on SIG$1, not with $3"
}

# coordinator_has_ended DESCRIPTION, which a script may redefine.
coordinator_has_ended() { fail "the coordinator ended before $1"; }

# await DESCRIPTION COMMAND...
await() {
  local end=$((SECONDS + 180))
  until "${@:2}"; do
    kill -0 "$coordinator" 2>/dev/null || coordinator_has_ended "$1"
    ((SECONDS < end)) || fail "waited in vain until $1"
    sleep 0.2
  done
}

# The evaluations that a node's worker has returned since it last joined; nothing if it is not a member.
evaluations() {
  sed -n "/\"name\": \".*\/${workers[$1]}\"/,/}/s/.*\"evaluations\": \([0-9]*\).*/\1/p" run/status.json 2>/dev/null | tail -n 1
}

has_worked() {
  local now
  # After a pause, a standby may have taken over unasked.
  ((standbys == 0)) || is_settled || true
  now=$(evaluations "$1") || true
  [[ -n $now && $now != 0 && $now != "$2" ]]
}

is_gone() { [[ -z $(evaluations "$1") ]]; }

# Waits until each of these nodes has returned more work.
await_work() {
  local node before=()
  for node; do before[node]=$(evaluations "$node") || true; done
  for node; do await "worker $node returned work" has_worked "$node" "${before[node]}"; done
}

# leads SEAT: its process has written the status of a coordinator.
leads() { grep -qs "\"process\": \"process ${seats[$1]} " "seat-$1/status.json" && grep -qs '"is_standby": false' "seat-$1/status.json"; }

follow() {
  leader=$1 coordinator=${seats[$1]}
  ln -sfn "seat-$1" run
}

another_leads() {
  local seat
  for seat in "${!seats[@]}"; do
    if ((seat != leader)) && leads "$seat"; then follow "$seat" && return; fi
  done
  return 1
}

# The coordinator has just been lost. It is no fault that its process has ended.
await_takeover() {
  local start=$SECONDS
  until another_leads; do
    ((SECONDS - start < 30)) || fail "no standby took over within 30 s"
    sleep 0.2
  done
  takeovers=$((takeovers + 1))
  echo "$SECONDS s: seat $leader has taken over, after $((SECONDS - start)) s"
}

is_settled() {
  local seat
  for seat in "${!seats[@]}"; do
    kill -0 "${seats[seat]}" 2>/dev/null || fail "the process of seat $seat has ended"
    if leads "$seat" && (($(grep -c '"state": "ready"' "seat-$seat/status.json") == standbys)); then follow "$seat" && return; fi
  done
  return 1
}

# Waits until one seat coordinates, and all others are ready to take over from it.
await_standbys() { ((standbys == 0)) || await "one seat led all the others" is_settled; }

# The workers are held until the standbys have found the resumed run, which then ends undisturbed.
finish_and_compare() {
  stop TERM "$coordinator" 130
  local seat file generations=$(($(wc -l <run/history.csv) + 100))
  kill -STOP "${workers[@]}"
  start_coordinator --set "search.generations=$generations"
  await_standbys
  kill -CONT "${workers[@]}"
  for seat in "${!seats[@]}"; do wait "${seats[seat]}" || fail "seat $seat ended with $?"; done
  "${demon[@]}" train "${experiment[@]}" --set "search.generations=$generations" --out local --no-report >local.log 2>&1 ||
    fail "the local run failed"
  for seat in "${!seats[@]}"; do
    for file in protocol.json history.csv; do cmp "local/$file" "seat-$seat/$file" || fail "seat $seat has another $file than a local run"; done
  done
  echo "PASSED: $generations generations and $takeovers takeovers, with a local run's bytes in ${#seats[@]} folders, in $SECONDS s"
}
