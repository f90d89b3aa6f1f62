using Demon.Experiments.Sweeps;
using Demon.Reports;
using Demon.Reports.Pages;
using Demon.Trap.Report;
using static Demon.Reports.Notation;

namespace Demon.Trap.Reproducing;

/// <summary>The report of a reproduction.</summary>
internal static class ReproductionPage
{
    public static Page Of(Evidence evidence, IReadOnlyList<Claim> claims) => new(
        "A reproduction",
        "S. Whitelam, S. Ciliberto and L. Bellon, “A neural-network Maxwell's demon learns cold damping for work extraction”.",
        [
            new("Claims")
            {
                Paragraphs =
                [
                    $"{claims.Count(claim => claim.Agrees)} of {claims.Count} claims agree. A claim agrees if the measurement is " +
                    $"within its tolerance plus {Claim.Errors} standard errors. The tolerance is half a unit of the paper's last digit, " +
                    "unless the note says otherwise. " +
                    "Where the paper has only words, the note says what number they were taken to mean. " +
                    "“Measured” uses the exact dynamics between events; " +
                    $"“Euler” uses the paper's scheme with {Evidence.Euler.EulerSubsteps} steps an interval.",
                ],
                Tables = [new(["Claim", "Paper", "Tolerance", "Measured", "Euler", "Agrees", "Note"], [.. claims.Select(Row)])],
            },
            new("Figure 1: power")
            {
                Paragraphs = [$"Q = {Number(Evidence.Paper.Quality)} and t_f = {Number(Evidence.Paper.Interval)} t_r unless stated. " +
                    "In the paper's experiments the unit of length σ is about 1 nm and 1/ω₀ about 0.14 ms, at 295 K, so that 1 kT/t_r " +
                    "is about 2.9×10⁻¹⁸ W."],
                Figures = PaperFigures.One(evidence),
            },
            new("Figure 2: the three protocols") { Figures = [.. PaperFigures.Two(evidence)], Columns = 3 },
            new("Figure 3: fluctuations of work")
            {
                Paragraphs = [$"Each distribution has {Count(evidence.Events)} events."],
                Figures = PaperFigures.Three(evidence),
            },
            new("Figure 4: fluctuation theorems")
            {
                Paragraphs = [$"Each average is over {evidence.Theorems.Sampling.Subsets} subsets of " +
                    $"{Count(evidence.Theorems.Sampling.Trajectories)} trajectories. The paper's error bars are the standard " +
                    "deviation over subsets; these are the standard error of their mean."],
                Figures = PaperFigures.Four(evidence.Theorems),
            },
            new("What was trained, and how")
            {
                Paragraphs =
                    ["Every training starts from random parameters. Figures 1(b), 2 and 3 use the authors' network, which has no " +
                    "linear path to lead it to cold damping. Figure 1(c) uses the default network and search. Unlike the paper, " +
                    "the searches score a genome by its mean heat on short trajectories. " +
                    $"Each run has its folder and its report under {SweepFolder.ReproductionRunsName}."],
                Tables = [new(["Run", "Protocol", "Search", "Events", "Power (kT/t_r)", "Ceiling"],
                    [.. ReproductionPlan.Names.Select(name => Row(name, evidence[name]))])],
            },
        ]);

    private static string[] Row(Claim claim) =>
    [
        claim.Statement,
        claim.Relation switch { Relation.AtMost => "≤\u00A0", Relation.AtLeast => "≥\u00A0", _ => "" } + Number(claim.Paper),
        Number(claim.Tolerance),
        claim.Error > 0 ? WithError(claim.Measured, claim.Error).Replace(' ', '\u00A0') : Number(claim.Measured),
        double.IsNaN(claim.Euler) ? "" : Number(claim.Euler),
        claim.Agrees ? "yes" : "NO",
        claim.Note,
    ];

    private static string[] Row(string name, Trained run)
    {
        PowerExperiment experiment = run.Experiment;
        return
        [
            name, SummarySections.Describe(experiment.Shape), LearningCurve.Describe(experiment.Search), Number(run.Result.Events, 2),
            run.Result.Stable ? run.Power.Text().Replace(' ', '\u00A0') : "unstable", Number(run.Result.Ceiling, 5),
        ];
    }
}
