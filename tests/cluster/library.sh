#!/usr/bin/env bash
# Builds examples/LeastWork outside the checkout against the packages. Checks that it comes within 1% of 25/3, and that it prints the
# same bytes on two worker processes of which one is killed.
#   tests/cluster/library.sh [PORT=17400]
set -euo pipefail
address=127.0.0.1:${1:-17400}
root=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
clean_up() {
  for process in $(jobs -p); do kill -KILL "$process" || true; done
  wait
  rm -rf "$scratch"
}
trap 'clean_up 2>/dev/null' EXIT
cd "$scratch"

# A version of its own, so that no package of an earlier build is taken from the cache; it is removed from there at once.
version=1.0.1-check$$
for library in Evolution Cluster; do
  dotnet pack "$root/src/Demon.$library" --nologo -v quiet -p:PackageVersion="$version" -o packages
done
cp "$root"/examples/LeastWork/Program.cs .
sed "s/Version=\"[^\"]*\"/Version=\"$version\"/" "$root"/examples/LeastWork/LeastWork.csproj >LeastWork.csproj
dotnet build -c Release --nologo -v quiet -p:RestoreAdditionalProjectSources="$scratch/packages" -o built
cache=$(dotnet msbuild -getProperty:NuGetPackageRoot)
rm -rf "${cache:?}/demon.cluster/$version" "${cache:?}/demon.evolution/$version"
example=(dotnet built/LeastWork.dll)

"${example[@]}" >local.txt 2>/dev/null
awk 'NR == 1 { print; exit ($3 < 0.99 * 25 / 3 || $3 > 1.01 * 25 / 3) }' local.txt

"${example[@]}" listen "$address" >cluster.txt 2>progress.txt &
coordinator=$!
await_generations() {
  local count end=$((SECONDS + 180))
  count=$(($(wc -l <progress.txt) + $1))
  until (($(wc -l <progress.txt) >= count)); do
    if ! kill -0 "$coordinator" || ((SECONDS > end)); then cat progress.txt && exit 1; fi
    sleep 0.02
  done
}

# Each worker has a spell alone, so that both are known to have worked.
sleep 1 && kill -0 "$coordinator"
"${example[@]}" join "$address" &
first=$!
await_generations 3
kill -STOP "$first"
"${example[@]}" join "$address" &
second=$!
await_generations 5
kill -CONT "$first"
await_generations 5
{ kill -KILL "$first" && wait "$first"; } 2>/dev/null || (($? == 137))
wait "$coordinator"
wait "$second"
cmp local.txt cluster.txt
echo "PASSED: the same bytes locally and on two workers"
