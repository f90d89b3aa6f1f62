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
coordinator=
workers=()

# Makes a scratch folder the working directory. With "tls", every node gets keys.
begin() {
  scratch=$(mktemp -d)
  cd "$scratch" || exit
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
  tail -n 15 coordinator.log
  exit 1
}

# The script defines `on NODE COMMAND...`, which execs a command on a node (0 is the coordinator's), and sets $address.
start_coordinator() {
  local command=(resume run "$@")
  [[ -e run/experiment.toml ]] || command=(train "${experiment[@]}" "${extent[@]}" --out run)
  rm -f run/status.json
  on 0 "${demon[@]}" "${command[@]}" --no-report --threads 0 --listen "${listen:-$address}" --address-file address "${network[@]}" \
    >>coordinator.log 2>&1 &
  coordinator=$!
}

# Worker 3 computes without AVX-512.
start_worker() {
  on "$1" env "DOTNET_EnableAVX512=$(($1 != 3))" "${demon[@]}" worker --join "$address" --threads 1 "${network[@]}" \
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

finish_and_compare() {
  stop TERM "$coordinator" 130
  local generations=$(($(wc -l <run/history.csv) + 20))
  start_coordinator --set "search.generations=$generations"
  wait "$coordinator" || fail "the coordinator ended with $?"
  "${demon[@]}" train "${experiment[@]}" --set "search.generations=$generations" --out local --no-report >local.log 2>&1 ||
    fail "the local run failed"
  cmp local/protocol.json run/protocol.json || fail "protocol.json differs from a local run's"
  cmp local/history.csv run/history.csv || fail "history.csv differs from a local run's"
  echo "PASSED: $generations generations, the same bytes as a local run, in $SECONDS s"
}
