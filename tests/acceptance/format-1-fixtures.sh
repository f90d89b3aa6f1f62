#!/usr/bin/env bash
# Shows how the stored files of format 1 were made: by the release that wrote that format, which this script builds from its commit.
# It writes them into a new folder. The fixtures themselves never change.
# Usage: format-1-fixtures.sh FOLDER
set -euo pipefail
release=2ecda89
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
experiment=$root/tests/Demon.EndToEnd.Tests/Fixtures/format-1/experiment.toml
source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
mkdir "$1"
cd "$1"

git -C "$root" archive "$release" | tar -x -C "$source"
dotnet build "$source/src/Demon.Cli" --configuration Release --verbosity quiet
demon() { dotnet "$source/src/Demon.Cli/bin/Release/net10.0/demon.dll" "$@" >/dev/null; }

demon train "$experiment" --no-report --out run
demon sweep "$experiment" --vary search.algorithm=ga --no-report --out sweep
demon reproduce --out reproduction --subsets 10 --trajectories 256 --set search.generations=3 --set search.population=6 \
  --set search.events=2048 --set simulation.events=100000

# StoredFormatTests has the same objective and settings.
cat >"$source/examples/LeastWork/Program.cs" <<'PROGRAM'
using Demon.Cluster;
using Demon.Evolution;

foreach (Algorithm algorithm in Enum.GetValues<Algorithm>())
{
    var settings = new SearchSettings { Algorithm = algorithm, Population = 8, Parents = 3, Mutation = 0.5, Generations = 10 };
    SearchResult result = await Search.RunAsync(new Bowl(), settings, new SearchOptions { Checkpoints = $"library/{algorithm}" });
    File.WriteAllLines($"library/{algorithm}/scores.txt", result.History.Select(generation => $"{generation.Score:R}"));
}

internal sealed class Bowl : IObjective
{
    public int Dimension => 2;

    public double Score(ReadOnlySpan<double> genome, ulong noise) => -(genome[0] - 3) * (genome[0] - 3) - (genome[1] + 2) * (genome[1] + 2);
}
PROGRAM
dotnet run --project "$source/examples/LeastWork" --configuration Release

# Keep what a later release must read, and of the checkpoints only the last.
find . \( -name .lock -o -name demon.log -o -name status.json -o -name report.html -o -name generation-0000000.checkpoint \) -delete
rm -r reproduction/figures
