using Demon.Cluster.Calls;
using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;

namespace Demon.Programs.Report;

/// <summary>Explains a run of a program from its files. It never runs the program.</summary>
internal sealed class ProgramReport() : ScenarioReport(ProgramScenario.Instance)
{
    // With more parameters than this, their names would overlap on an axis.
    private const int MostNames = 12;

    public override Section Training(Experiment experiment, IReadOnlyList<GenerationRecord> history, Result validated) =>
        new LearningCurve { AboutEvents = " An event is one evaluation, or the use of one that was on record." }
            .Section(experiment, history, validated.Headline());

    public override IEnumerable<Section> OfRun(RunFolder folder, Experiment champion)
    {
        using var file = new EvaluationFile(folder.EvaluationsPath, champion.Callable()!);
        return new EvaluationSections((ProgramExperiment)champion, file.Read).All();
    }

    public override Figure Picture(Experiment experiment, CancellationToken cancellation)
    {
        var program = (ProgramExperiment)experiment;
        string[] names = [.. program.Elements.Select(element => element.Name)];
        var across = new Axis("parameter") { Categories = names.Length <= MostNames ? names : null };
        Point[] values = [.. program.ValuesOf(program.Parameters).Select((value, i) => new Point(i, value))];
        return new Figure(
            "parameters", "Best parameters", "They stand in the order of the file.", across, new Axis("value"),
            [new Series("value", Mark.Dots, Ink.Blue, values)]);
    }
}
