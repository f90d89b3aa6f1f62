#!/usr/bin/env bash
# Cuts links, and delays and drops packets, between a coordinator, three workers and a standby in five network namespaces. It checks that
# the run goes on and ends with a local run's bytes. Needs Linux with iproute2, Python 3 and /dev/net/tun, and root or user namespaces.
# All happens inside a private network that ends with the script.
#   tests/cluster/partitions.sh [tls|plain]
set -euo pipefail
here=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=tests/cluster/common.sh
source "$here/common.sh"
PATH=$PATH:/usr/sbin:/sbin
if [[ -z ${DEMON_ISOLATED-} ]]; then
  if ((EUID == 0)); then as_root=(); else as_root=(--map-root-user); fi
  DEMON_ISOLATED=1 exec unshare "${as_root[@]}" --net --mount "$0" "$@"
fi

on() { exec ip netns exec "node$1" "${@:2}"; }

# set_network DELAY LOSS [CUT...], where a cut is a pair of nodes such as [0,1].
set_network() {
  local IFS=,
  echo "{\"delay\": $1, \"loss\": $2, \"cuts\": [${*:3}]}" >rules.draft && mv rules.draft rules.json
}

has_saved() { (($(wc -l <run/history.csv) > $1)); }
await_generations() { await "$1 more generations were saved" has_saved $(($(wc -l <run/history.csv) + $1)); }

begin "${1:-tls}"
set_network 0 0
mount -t tmpfs none /run
python3 "$here/switch.py" 5 rules.json &
switch=$!
until ip link show port4 >/dev/null 2>&1; do kill -0 "$switch" && sleep 0.1; done
for node in 0 1 2 3 4; do
  ip netns add "node$node"
  ip link set "port$node" netns "node$node"
  ip -n "node$node" address add "10.74.0.1$node/24" dev "port$node"
  ip -n "node$node" link set "port$node" up
  ip -n "node$node" link set lo up
done

# No name server can be reached from here.
(on 1 "${demon[@]}" worker --join nowhere.invalid:7400 "${network[@]}" 2>unresolved.log) || true
grep -q "Cannot resolve the host name 'nowhere.invalid'" unresolved.log || fail "an unresolvable name was not reported"

# The coordinator's name has three addresses. Nothing answers at the first, and nothing listens at the second.
printf '%s first\n' 10.74.0.19 10.74.0.13 10.74.0.10 >hosts
mount --bind hosts /etc/hosts

# The times are the built-in ones, so that a takeover takes as long as it does for a user.
echo 'demon.lease = 5s' >quick.conf
listen=0.0.0.0:7400 addresses=(first:7400 10.74.0.14:7400) standbys=1
start_coordinator --advertise first
start_standby 1
start_worker 1
start_worker 2
await_standbys
await_work 1 2

(on 1 "${demon[@]}" standby --join first:7400 --listen 127.0.0.1:0 --out unused "${network[@]}" 2>loopback.log) || true
grep -q "cannot reach this standby" loopback.log || fail "a standby that no worker could reach was not reported"

echo "$SECONDS s: a cut between worker 1 and the coordinator"
set_network 0 0 '[0,1]'
await "worker 1 was removed" is_gone 1
await_work 2
set_network 0 0
await_work 1 2

echo "$SECONDS s: no worker reaches another, nor the standby; worker 3 joins"
losses=$(grep -c 'Lost worker' seat-0.log)
set_network 0 0 '[1,2]' '[1,3]' '[2,3]' '[1,4]' '[2,4]' '[3,4]'
# Longer than any failure detector waits.
sleep 25
start_worker 3
await_work 1 2 3
(($(grep -c 'Lost worker' seat-0.log) == losses)) || fail "a worker that could reach the coordinator was removed"

echo "$SECONDS s: 10% of all packets are lost, and the others take 25 ms"
set_network 0.025 0.1
sleep 20
await_generations 20
await_standbys
await_work 1 2 3

echo "$SECONDS s: a cut between the coordinator and the standby, with 2% lost and 25 ms"
set_network 0.025 0.02 '[0,4]'
await "the standby led too" leads $((1 - leader))
await_generations 20
set_network 0.025 0.02
had_workers=$leader
await_standbys
((leader == had_workers)) || fail "the coordinator that had the workers gave way"
await_work 1 2 3

for round in 1 2; do
  node=$((leader == 0 ? 0 : 4))
  echo "$SECONDS s: the coordinator on node $node is cut off from all, with 2% lost and 25 ms ($round of 2)"
  set_network 0.025 0.02 "[$node,1]" "[$node,2]" "[$node,3]" "[$node,$((4 - node))]"
  await_takeover
  await_work 1 2 3
  echo "$SECONDS s: all workers have followed"
  await_generations 40
  set_network 0.025 0.02
  await_standbys
  await_work 1 2 3
done

set_network 0 0
finish_and_compare
