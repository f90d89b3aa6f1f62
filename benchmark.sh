#!/usr/bin/env bash
# Builds in Release and runs one benchmark; with no name, the kernel beside the C++ baselines. See docs/evidence/speed.md.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
dotnet build "$root/tests/Demon.Benchmarks" --configuration Release --verbosity quiet --disable-build-servers >&2
exec dotnet "$root/tests/Demon.Benchmarks/bin/Release/net10.0/Demon.Benchmarks.dll" "${@:-kernel}"
