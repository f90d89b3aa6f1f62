# Sourced by the scripts beside it: builds demon unless DEMON_DLL names one, and moves into a temporary folder.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
if [ -z "${DEMON_DLL:-}" ]; then
  dotnet build "$root/src/Demon.Cli" --configuration Release --verbosity quiet --disable-build-servers >&2
  DEMON_DLL=$root/src/Demon.Cli/bin/Release/net10.0/demon.dll
fi
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; rm -rf "$work"' EXIT
cd "$work"

# Quiet unless it fails.
demon() { dotnet "$DEMON_DLL" "$@" 2>errors || { cat errors >&2; return 1; }; }

# A number from the JSON on standard input.
field() { sed -nE "s/^  \"$1\": ([^,]*),?$/\1/p"; }
