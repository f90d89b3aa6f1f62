using Demon.Experiments.Runs;

namespace Demon.Experiments.Scenarios;

/// <summary>A form in which <c>demon export</c> can write an experiment's protocol.</summary>
/// <param name="Name">What follows --format.</param>
/// <param name="Description">Completes "--format NAME for": "a header".</param>
/// <param name="Endings">Of the files for which it is the default, without the dot.</param>
/// <param name="Options">Which of the options of formats, such as --name, it reads. The others are refused.</param>
/// <param name="MakeAsync">Makes the file's content.</param>
internal sealed record ExportFormat(
    string Name, string Description, IReadOnlyList<string> Endings, IReadOnlyList<string> Options,
    Func<ExportRequest, Task<Export>> MakeAsync);

/// <summary>The options of an export, as typed.</summary>
/// <param name="Name">--name.</param>
/// <param name="Ranges">--range.</param>
/// <param name="Points">--points.</param>
/// <param name="Units">--units.</param>
/// <param name="Hardware">The options of the formats in fixed point.</param>
/// <param name="StartComputingAsync">For a format that simulates what it writes.</param>
/// <param name="Interruption">For a format that computes by itself.</param>
internal sealed record ExportRequest(
    string? Name, IReadOnlyList<string> Ranges, string? Points, string? Units, HardwareOptions Hardware,
    Func<Task<RunContext>> StartComputingAsync, CancellationToken Interruption);

/// <summary>What the user says about the hardware, as typed.</summary>
/// <param name="Bits">The widths that are given, by their options, such as --adc-bits.</param>
/// <param name="AdcRanges">--adc-range.</param>
/// <param name="DacRange">--dac-range.</param>
/// <param name="Offset">--offset.</param>
internal sealed record HardwareOptions(
    IReadOnlyDictionary<string, int> Bits, IReadOnlyList<string> AdcRanges, string? DacRange = null, string? Offset = null);

/// <summary>What every export of an experiment adds about the protocol's safety, whatever the format.</summary>
/// <param name="Fields">An object whose properties --json prints.</param>
/// <param name="Lines">What is printed otherwise.</param>
/// <param name="Warnings">Why it may not be safe.</param>
internal sealed record ExportReview(object Fields, IReadOnlyList<(string Name, string Value)> Lines, IReadOnlyList<string> Warnings);

/// <summary>An exported protocol, and what to tell the user about it.</summary>
/// <param name="Content">The file's text.</param>
/// <param name="Fields">An object whose properties --json prints.</param>
/// <param name="Lines">What is printed otherwise.</param>
/// <param name="Measured">What the exported protocol attains, if it was simulated.</param>
internal sealed record Export(string Content, object Fields, IReadOnlyList<(string Name, string Value)> Lines, Result? Measured = null);
