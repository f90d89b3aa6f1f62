using System.Text.Json;

namespace Demon.Programs.Running;

/// <summary>All that a worker is told about a program. It holds no command.</summary>
/// <param name="Layout">The names in a question and in an answer, which must be those of the worker's own file.</param>
/// <param name="TimeLimit">The seconds for one evaluation.</param>
/// <param name="IsProbe">Whether a failure is an answer like any other.</param>
internal sealed record ProgramJob(string Layout, double TimeLimit, bool IsProbe)
{
    public static ProgramJob Parse(string text) => JsonSerializer.Deserialize<ProgramJob>(text)!;

    public string Text() => JsonSerializer.Serialize(this with { TimeLimit = Math.Min(TimeLimit, double.MaxValue) });
}
