#!/usr/bin/env bash
# Builds demon and runs it.
#   ./run-local.sh                          trains the velocity preset into a new folder under runs/
#   ./run-local.sh ARGUMENTS                runs `demon ARGUMENTS`
#   ./run-local.sh --workers N [ARGUMENTS]  the same, on N worker processes that join over loopback
set -euo pipefail

refuse() {
  echo "error: $1" >&2
  exit 2
}

workers=0 arguments=()
while (($#)); do
  case $1 in
    --workers | --workers=*)
      if [[ $1 == *=* ]]; then workers=${1#*=}; else workers=${2-} && shift; fi
      [[ $workers =~ ^[1-9][0-9]?$ ]] || refuse "--workers needs a number from 1 to 99."
      ;;
    *) arguments+=("$1") ;;
  esac
  shift
done
((${#arguments[@]})) || arguments=(train velocity)
if ((workers)) && [[ ! ${arguments[0]} =~ ^(train|resume|sweep|reproduce)$ ]]; then
  refuse "--workers goes with train, resume, sweep or reproduce."
fi

command -v dotnet >/dev/null || refuse "The .NET 10 SDK is not on the path. Get it from https://dot.net."
project=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)/src/Demon.Cli
echo "Building demon..." >&2
if ! built=$(dotnet build "$project" -c Release --nologo -v quiet --disable-build-servers -p:RunAnalyzers=false 2>&1); then
  echo "$built" >&2
  exit 1
fi
demon=(dotnet "$project/bin/Release/net10.0/demon.dll")
((workers)) || exec "${demon[@]}" "${arguments[@]}"

# The coordinator leaves the computing to the workers unless told otherwise. They share its keys and configuration.
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
own=(--threads 0) shared=(--threads $((cores > workers ? cores / workers : 1)) --give-up-after 60)
for i in "${!arguments[@]}"; do
  case ${arguments[i]} in
    --listen | --listen=*) refuse "--workers chooses the address itself; leave out --listen." ;;
    --threads | --threads=*) own=() ;;
    --keys | --config) shared+=("${arguments[@]:i:2}") ;;
    --keys=* | --config=*) shared+=("${arguments[i]}") ;;
  esac
done

scratch=$(mktemp -d)
coordinator=
clean_up() {
  for process in $(jobs -p); do kill -KILL "$process" 2>/dev/null || true; done
  wait 2>/dev/null
  rm -rf "$scratch"
}
trap 'clean_up 2>/dev/null' EXIT
# A background process ignores Ctrl-C, so pass it on; the coordinator then checkpoints and exits with 130.
trap 'kill -TERM "$coordinator" 2>/dev/null || true' INT TERM HUP

"${demon[@]}" "${arguments[@]}" --listen 127.0.0.1:0 --address-file "$scratch/address" ${own[@]+"${own[@]}"} &
coordinator=$!
while [[ ! -e $scratch/address ]] && kill -0 "$coordinator" 2>/dev/null; do sleep 0.1 || true; done
if [[ -e $scratch/address ]]; then
  for ((i = 0; i < workers; i++)); do
    "${demon[@]}" worker --join "$(<"$scratch/address")" "${shared[@]}" 2>&1 | grep '^error' >&2 &
  done
fi

# A signal ends `wait` early.
while kill -0 "$coordinator" 2>/dev/null; do wait "$coordinator" || true; done
wait "$coordinator"
