#!/usr/bin/env bash
# Builds artifacts/packages (the demon tool and the three libraries) and artifacts/demon-RUNTIME (a folder that needs no .NET).
# Usage: package.sh [RUNTIME], such as linux-x64, linux-arm64, osx-arm64 or win-x64; by default this machine's.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
runtime=${1:-$(dotnet msbuild src/Demon.Cli -getProperty:NETCoreSdkPortableRuntimeIdentifier)}
quiet=(--configuration Release --verbosity quiet --disable-build-servers)

rm -rf artifacts/packages "artifacts/demon-$runtime"
dotnet pack Demon.Cluster.sln "${quiet[@]}" --output artifacts/packages

# Compiled ahead of time, apart from the kernel, so that it starts sooner. The analysers have just seen this code.
dotnet publish src/Demon.Cli "${quiet[@]}" --runtime "$runtime" --self-contained -p:PublishReadyToRun=true -p:RunAnalyzers=false \
  --artifacts-path artifacts/build --output "artifacts/demon-$runtime"
ls -d artifacts/packages/* "artifacts/demon-$runtime"
