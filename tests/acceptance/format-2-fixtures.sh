#!/usr/bin/env bash
# Shows how the checkpoints of format 2 were made. It writes them into a new folder. The fixtures themselves never change.
# Usage: format-2-fixtures.sh FOLDER DEMON, where DEMON is the program of commit 843196a, in the folder of its assemblies.
# The fixtures "budget" and "ga" are from commit 6130c32, which wrote the same format.
set -euo pipefail
demon=$(realpath "$2")
program=$(mktemp -d)
trap 'rm -rf "$program"' EXIT
mkdir "$1"
cd "$1"

# Sets $command to the training of: NAME PRESET KEY=VALUE...
prepare() {
  command=("$demon" train "preset:$2" --no-report --out "$1" --set search.population=8 --set search.generations=6)
  for value in "${@:3}"; do command+=(--set "$value"); done
}

train() { prepare "$@" && "${command[@]}" >/dev/null; }

trap_sizes=(search.events=128 simulation.burn_in=2 simulation.events=20000)
timed_sizes=(task.steps=20 protocol.knots=3 search.trajectories=64 simulation.trajectories=2000)

# This budget has starts in several phases, and so many generations that the old part of the history is in a page.
train budget position "${trap_sizes[@]}" 'protocol.hidden=[1]' search.budget=8e7
train ga position "${trap_sizes[@]}" protocol.kind=linear search.algorithm=ga
train kalman kalman search.events=2048 simulation.events=20000
train kalman-searched kalman search.events=2048 simulation.events=20000 feedback.travel=2
train timed erasure "${timed_sizes[@]}"

# A search frees the network after 150 generations.
network=(protocol.kind=network 'protocol.hidden=[2]' search.generations=160)
train timed-network erasure "${timed_sizes[@]}" "${network[@]}" search.max_trajectories=64
train steady parametric "${network[@]}" oscillator.quality=5 feedback.interval=0.02 search.events=4096 simulation.events=1e6

# This budget is interrupted among its starts. The generation at which that happens differs from one time to the next.
prepare interrupted position 'protocol.hidden=[1]' search.events=8192 simulation.events=20000 search.budget=1e10
"${command[@]}" --threads 1 >/dev/null &
until grep -qs running interrupted/starts.csv; do kill -0 $! && sleep 0.01; done
kill -TERM $!
wait $! || (($? == 130))

# StoredLibraryTests has the same objective and settings.
cat >"$program/Program.csproj" <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
  </PropertyGroup>
  <ItemGroup>
    <Reference Include="$(dirname "$demon")/*.dll" />
  </ItemGroup>
</Project>
PROJECT
cat >"$program/Program.cs" <<'PROGRAM'
using Demon.Cluster;
using Demon.Evolution;

var settings = new SearchSettings { Population = 8, Mutation = 0.5, Generations = 10, Budget = 4000 };
var options = new SearchOptions { Samples = 2, LowerBounds = [-20, -20], UpperBounds = [20, 20] };
SearchResult result = await Search.RunAsync(new Profit(), settings, options with { Checkpoints = "library/finished" });
File.WriteAllLines("library/finished/scores.txt", result.History.Select(generation => $"{generation.Score:R}"));
File.WriteAllLines("library/finished/champion.txt", result.Champion.Select(gene => $"{gene:R}"));

using var interruption = new CancellationTokenSource();
void Record(GenerationSummary generation)
{
    File.AppendAllLines("library/interrupted/scores.txt", [$"{generation.Score:R}"]);
    if (generation.Generation == 30) interruption.Cancel();
}

try
{
    options = options with { Checkpoints = "library/interrupted", Progress = Record };
    await Search.RunAsync(new Profit(), settings with { Budget = 50_000 }, options, interruption.Token);
}
catch (OperationCanceledException)
{
    Console.WriteLine("The library's budget was interrupted.");
}

internal sealed class Profit : IObjective
{
    public int Dimension => 2;

    public double Score(ReadOnlySpan<double> genome, ulong noise) =>
        genome[0] * (10 - genome[0]) - genome[1] * (genome[1] + Math.ScaleB(noise >> 11, -53) - 0.5);
}
PROGRAM
dotnet run --project "$program"

# Keep what a later release must read, and of the checkpoints only the last.
find . \( -name .lock -o -name demon.log -o -name status.json \) -delete
rm budget/history.csv ga/history.csv
for folder in */checkpoints library/*; do
  find "$folder" -name 'generation-*.checkpoint' | sort | head -n -1 | xargs rm -f
done
