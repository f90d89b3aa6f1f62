using Demon.Experiments.Runs;

namespace Demon.Experiments.Scenarios;

/// <summary>A form in which <c>demon export</c> can write an experiment's protocol.</summary>
/// <param name="Name">What follows --format.</param>
/// <param name="Description">Completes "--format NAME for": "a header".</param>
/// <param name="Endings">Of the files for which it is the default, without the dot.</param>
/// <param name="Options">Which of --name, --range, --points and --units it reads. The others are refused.</param>
/// <param name="MakeAsync">Makes the file's content.</param>
internal sealed record ExportFormat(
    string Name, string Description, IReadOnlyList<string> Endings, IReadOnlyList<string> Options,
    Func<ExportRequest, Task<Export>> MakeAsync);

/// <summary>The options of an export, as typed.</summary>
/// <param name="Name">--name.</param>
/// <param name="Ranges">--range.</param>
/// <param name="Points">--points.</param>
/// <param name="Units">--units.</param>
/// <param name="StartComputingAsync">For a format that simulates what it writes.</param>
internal sealed record ExportRequest(
    string? Name, IReadOnlyList<string> Ranges, string? Points, string? Units, Func<Task<RunContext>> StartComputingAsync);

/// <summary>An exported protocol, and what to tell the user about it.</summary>
/// <param name="Content">The file's text.</param>
/// <param name="Fields">An object whose properties --json prints.</param>
/// <param name="Lines">What is printed otherwise.</param>
/// <param name="Measured">What the exported protocol attains, if it was simulated.</param>
internal sealed record Export(string Content, object Fields, IReadOnlyList<(string Name, string Value)> Lines, Result? Measured = null);
