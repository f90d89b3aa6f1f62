#!/usr/bin/env bash
# Cuts links and drops packets between four network namespaces, and checks that the run goes on and ends with a local run's bytes.
# Needs Linux with iproute2 and nftables, and root or user namespaces. All happens inside a private network that ends with the script.
#   tests/cluster/partitions.sh [tls|plain]
set -euo pipefail
# shellcheck source=tests/cluster/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"
PATH=$PATH:/usr/sbin:/sbin
if [[ -z ${DEMON_ISOLATED-} ]]; then
  if ((EUID == 0)); then as_root=(); else as_root=(--map-root-user); fi
  DEMON_ISOLATED=1 exec unshare "${as_root[@]}" --net --mount "$0" "$@"
fi

on() { exec ip netns exec "node$1" "${@:2}"; }

# Packets are dropped as they arrive, so that the sender learns nothing.
drop() { (on "$1" nft add rule ip faults input "${@:2}" drop); }
cut() { drop "$1" ip saddr "10.74.0.1$2" && drop "$2" ip saddr "10.74.0.1$1"; }
heal() { for node in 0 1 2 3; do (on "$node" nft flush chain ip faults input); done; }

mount -t tmpfs none /run
ip link add switch up type bridge
for node in 0 1 2 3; do
  ip netns add "node$node"
  ip link add "port$node" master switch up type veth peer name eth0 netns "node$node"
  ip -n "node$node" address add "10.74.0.1$node/24" dev eth0
  ip -n "node$node" link set eth0 up
  ip -n "node$node" link set lo up
  (on "$node" nft 'add table ip faults; add chain ip faults input { type filter hook input priority 0; }')
done

begin "${1:-tls}"
# No name server can be reached from here.
(on 1 "${demon[@]}" worker --join nowhere.invalid:7400 "${network[@]}" 2>unresolved.log) || true
grep -q "Cannot resolve the host name 'nowhere.invalid'" unresolved.log || fail "an unresolvable name was not reported"

listen=0.0.0.0:7400 address=10.74.0.10:7400
start_coordinator
start_worker 1
start_worker 2
await_work 1 2

echo "$SECONDS s: a cut between worker 1 and the coordinator"
cut 0 1
await "worker 1 was removed" is_gone 1
await_work 2
heal
await_work 1 2

echo "$SECONDS s: a cut between workers 1 and 2; worker 3 joins"
losses=$(grep -c 'Lost worker' coordinator.log)
cut 1 2
# Longer than any failure detector waits. If the workers watched each other, no member could be admitted after this.
sleep 15
start_worker 3
await_work 1 2 3
sleep 10
await_work 1 2 3
(($(grep -c 'Lost worker' coordinator.log) == losses)) || fail "a worker that could reach the coordinator was removed"
heal

echo "$SECONDS s: 10% of all packets are lost"
for node in 0 1 2 3; do drop "$node" numgen random mod 10 == 0 counter; done
saved=$(wc -l <run/history.csv)
has_advanced() { (($(wc -l <run/history.csv) > saved + 100)); }
sleep 20
await "100 more generations were saved" has_advanced
await_work 1 2 3
echo "$SECONDS s: the coordinator lost $(on 0 nft list chain ip faults input | grep -o 'packets [0-9]*')"
finish_and_compare
