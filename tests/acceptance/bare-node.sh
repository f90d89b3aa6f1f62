#!/usr/bin/env bash
# Runs demon as batch nodes and services do: without OpenSSL, without a home folder, under nohup, and in a terminal that closes.
# Needs Linux, root (for a private mount namespace and another user id), util-linux and Python 3.
# shellcheck source=tests/acceptance/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
small=(linear --set search.generations=5 --set simulation.events=1e6 --threads 1)
endless=(linear --set search.generations=1000000 --threads 1)

fail() {
  echo "FAILED: $1"
  cat ./*.log
  exit 1
}

await() {
  local end=$((SECONDS + 120))
  until "$@"; do
    ((SECONDS < end)) || fail "waited in vain for: $*"
    sleep 0.1
  done
}

# An empty file covers each OpenSSL library, for this command alone.
without_openssl() {
  # shellcheck disable=SC2016
  unshare --mount bash -c '
    for library in $(/sbin/ldconfig -p | sed -nE "s/.*lib(ssl|crypto)\.so.* => //p"); do mount --bind /dev/null "$library"; done
    exec "$@"' - dotnet "$DEMON_DLL" "$@"
}

for command in "train ${small[*]} --out run" "resume run --set search.generations=8" "status run" "evaluate run" \
  "analyze run --out figures" "export run --format c --out demon.h" "sweep ${small[*]} --vary seed=1..2 --out sweep"; do
  # shellcheck disable=SC2086
  without_openssl $command >openssl.log 2>&1 || fail "without OpenSSL: demon $command"
done
demon train "${small[@]}" --set search.generations=8 --no-report --out ordinary >/dev/null
cmp run/protocol.json ordinary/protocol.json || fail "without OpenSSL, protocol.json differs"
cmp run/history.csv ordinary/history.csv || fail "without OpenSSL, history.csv differs"
for command in "keygen keys" "worker --join 127.0.0.1:1" "train linear --listen 127.0.0.1:0"; do
  status=0
  # shellcheck disable=SC2086
  without_openssl $command >openssl.log 2>&1 || status=$?
  { ((status == 2)) && grep -q 'no OpenSSL' openssl.log; } || fail "without OpenSSL, this did not say what it lacks: demon $command"
done
echo "Without OpenSSL: local commands work, to the same bytes, and the others say what they lack."

# As under systemd's DynamicUser and LoadCredential: no HOME, no entry in passwd, and a key of mode 0440.
cp -r "$(dirname "$DEMON_DLL")" program
demon keygen keys >/dev/null
chmod -R a+rX program
chmod 1777 .
chown -R 0:61234 keys
chmod 440 keys/*
homeless=(env -u HOME setpriv --reuid 61234 --regid 61234 --clear-groups dotnet program/demon.dll)
"${homeless[@]}" train "${small[@]}" --out homeless --listen 127.0.0.1:0 --address-file address --keys keys >coordinator.log 2>&1 \
  --set search.generations=1000000 &
coordinator=$!
await test -e address
"${homeless[@]}" worker --join "$(<address)" --keys keys --threads 1 >worker.log 2>&1 &
worker=$!
await grep -q 'Joined the coordinator' worker.log
kill "$worker" "$coordinator"
wait
if grep -q 'Other users' coordinator.log worker.log; then fail "a credential of mode 0440 drew a warning"; fi
echo "Without a home folder: a coordinator and a worker meet over TLS."

nohup dotnet "$DEMON_DLL" train "${endless[@]}" --out ignored >nohup.log 2>&1 &
ignoring=$!
await test -e ignored/status.json
kill -HUP "$ignoring"
rm ignored/status.json
await test -e ignored/status.json
rm ignored/status.json
await test -e ignored/status.json
kill "$ignoring" || fail "SIGHUP ended a run under nohup"
wait
echo "Under nohup: SIGHUP is ignored."

TERM=xterm python3 - dotnet "$DEMON_DLL" train "${endless[@]}" --out closed <<'PYTHON' || fail "closing the terminal did not end with 130"
import fcntl, os, pty, signal, struct, sys, termios
child, terminal = pty.fork()
if child == 0:
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    os.execvp(sys.argv[1], sys.argv[1:])
fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 120, 0, 0))
shown = b""
while b"events/s" not in shown:
    shown += os.read(terminal, 4096)
os.close(terminal)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) != 130)
PYTHON
grep -q 'demon resume closed' closed/demon.log || fail "closing the terminal did not save the run"
echo "In a terminal that closes: the run is saved."
echo PASSED
