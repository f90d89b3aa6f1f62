using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Physics.Analysis.Theorems;
using Demon.Reports.Figures;
using Demon.Reports.Pages;

namespace Demon.Reports.Scenarios;

/// <summary>How a <see cref="Experiments.Scenarios.Scenario"/> explains its protocols. It is given only its own experiments.</summary>
internal interface IScenarioReport
{
    Scenario Scenario { get; }

    /// <param name="experiment">With the protocol's parameters.</param>
    /// <param name="result">The protocol's measurement.</param>
    /// <param name="request">What <c>demon analyze</c> asks for; null for the quick report that ends a training.</param>
    /// <param name="parallel">The threads to use, and the interruption.</param>
    IAnalysis Analyse(Experiment experiment, Result result, AnalysisRequest? request, ParallelOptions parallel);

    /// <summary>The section on how a search went.</summary>
    Section Training(Experiment experiment, IReadOnlyList<GenerationRecord> history, Result validated);

    /// <summary>The protocol in one figure, for the live page. It should take a small part of a second, even for a poor protocol.</summary>
    Figure Picture(Experiment experiment, CancellationToken cancellation);
}

/// <summary>The options of <c>demon analyze</c>.</summary>
/// <param name="Sampling">Of the fluctuation theorems.</param>
/// <param name="Cutoff">A cutoff Δ for the paper's law of work, in 1/ω₀, if the user gave one.</param>
internal sealed record AnalysisRequest(Sampling Sampling, double? Cutoff);

/// <summary>One protocol explained, as a page and as numbers.</summary>
internal interface IAnalysis
{
    /// <summary>Events that the analysis simulated, burn-in included.</summary>
    long Events { get; }

    /// <summary>The result's warnings, and those of the analysis.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>What the user should be told about options that had no effect.</summary>
    IEnumerable<string> Notes { get; }

    /// <summary>An object whose properties --json adds to the result's.</summary>
    object Fields { get; }

    /// <summary>What is printed below the result.</summary>
    IEnumerable<(string Name, string Value)> Lines { get; }

    /// <param name="name">What the user calls the protocol.</param>
    /// <param name="training">The section on the training that found it, if there was one.</param>
    Page Page(string name, Section? training);
}
