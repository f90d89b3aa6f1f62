using Demon.Reports.Pages;

namespace Demon.Reports.Scenarios;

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
