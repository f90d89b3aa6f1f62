using Demon.Cluster.Calls;
using Demon.Programs.Keys;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Reports.Pages;

namespace Demon.Programs.Report;

/// <summary>What a run's evaluations.csv shows: the best so far, the objective against each parameter, and the failures.</summary>
internal sealed class EvaluationSections
{
    private const int MostPoints = 1000;
    private const int MostPanels = 32;
    private const int MostReasons = 10;

    // A logarithmic axis is used for positive values that span more than this factor.
    private const double WideRange = 100;

    private readonly ProgramExperiment experiment;
    private readonly List<Point> bestSoFar = [];
    private readonly List<(double[] Question, double Objective, bool IsMet)> answered = [];
    private readonly List<Evaluation> failed = [];
    private readonly long count;
    private readonly long failures;

    /// <param name="experiment">It has the champion's parameters.</param>
    /// <param name="read">Reads the evaluations. They may be too many to hold, so they are counted first and then thinned out.</param>
    public EvaluationSections(ProgramExperiment experiment, Func<IEnumerable<Evaluation>> read)
    {
        this.experiment = experiment;
        foreach (Evaluation evaluation in read())
        {
            count++;
            if (evaluation.Answer is null) failures++;
        }

        long number = 0;
        long answersSeen = 0;
        long failuresSeen = 0;
        foreach (Evaluation evaluation in read())
        {
            number++;
            if (evaluation.Answer is not null) Add(evaluation, number, isShown: answersSeen++ % Stride(count - failures) == 0);
            else if (failuresSeen++ % Stride(failures) == 0) failed.Add(evaluation);
        }
    }

    public List<Section> All() => failures == 0 ? [Evaluations()] : [Evaluations(), Failures()];

    private static long Stride(long total) => (total + MostPoints - 1) / MostPoints;

    private static Axis ObjectiveAxis(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        return new Axis("objective", Log: finite.Min() > 0 && finite.Max() > WideRange * finite.Min());
    }

    private static Axis AxisOf(Element element) => new(element.Name, element.IsLog);

    private void Add(Evaluation evaluation, long number, bool isShown)
    {
        ProgramGoal goal = experiment.Formulas;
        double[] quantities = goal.Evaluate(evaluation.Question, evaluation.Answer!);
        double objective = quantities[0];
        bool isMet = goal.Requirements.All(requirement => requirement.Judge(term => new(quantities[goal.PlaceOf(term)], Error: 0)).Met);
        if (isShown) answered.Add((evaluation.Question, objective, isMet));
        if (!isMet || !double.IsFinite(objective)) return;
        if (bestSoFar is not [.., { Y: var best }] || (goal.MoreIsBetter ? objective > best : objective < best))
            bestSoFar.Add(new Point(number, objective));
    }

    private Section Evaluations()
    {
        (int Index, Element Item)[] searched = [.. experiment.Elements.Index().Where(element => !element.Item.IsHeld)];
        string text = $"evaluations.csv has all {Notation.Count(count)} evaluations, in the order in which they ended.";
        if (Stride(count - failures) > 1) text += $" The figures of the parameters show one in {Stride(count - failures)}.";
        if (searched.Length > MostPanels) text += $" Only the first {MostPanels} of the {searched.Length} parameters have a figure.";
        return new Section("Evaluations")
        {
            Paragraphs = [text],
            Figures = [BestSoFar(), .. searched.Take(MostPanels).Select(element => Against(element.Item, element.Index))],
        };
    }

    private Figure BestSoFar()
    {
        string caption = experiment.Formulas.Requirements.Count > 0 ? "Only evaluations that meet the requirements count." : "";
        if (experiment.IsNoisy) caption += " Under noise the best single evaluation is lucky; the result is measured on new seeds.";
        Point[] steps = [.. bestSoFar, .. bestSoFar.TakeLast(1).Select(last => last with { X = count })];
        return new Figure(
            "best-evaluation", "Best so far, by evaluation", caption.Trim(), new Axis("evaluation", Min: 0),
            ObjectiveAxis(steps.Select(step => step.Y)), [new Series("best so far", Mark.Steps, Ink.Blue, steps)]);
    }

    private Figure Against(Element element, int place)
    {
        Point[] Points(bool isMet) =>
            [.. answered.Where(one => one.IsMet == isMet).Select(one => new Point(one.Question[place], one.Objective))];
        double[] objectives = [.. answered.Select(one => one.Objective).Where(double.IsFinite).DefaultIfEmpty()];
        double worst = experiment.Formulas.MoreIsBetter ? objectives.Min() : objectives.Max();
        Series[] series =
        [
            new("breaks a requirement", Mark.Dots, Ink.Grey, Points(isMet: false)),
            new("evaluation", Mark.Dots, Ink.Blue, Points(isMet: true)),
            new("failed", Mark.Rings, Ink.Vermilion, [.. failed.Select(one => new Point(one.Question[place], worst))]),
        ];
        string caption = $"The result has {element.Name} = {NumberText.Rounded(element.ValueOf(experiment.Parameters![place]))}.";
        if (failed.Count > 0) caption += " Failures are drawn at the height of the worst value.";
        return new Figure(
            $"parameter-{place + 1}", $"Objective against {element.Name}", caption, AxisOf(element), ObjectiveAxis(objectives),
            [.. series.Where(one => one.Points.Count > 0)]);
    }

    private Section Failures()
    {
        // The first sentence names the kind of failure, and the rest may differ for each question.
        var kinds = failed.GroupBy(evaluation => evaluation.Failure!.Split(". ")[0].Split('"')[0]).OrderByDescending(kind => kind.Count());
        IEnumerable<string[]> rows = kinds.Take(MostReasons).Select(kind => (string[])
            [$"{100.0 * kind.Count() / failed.Count:0}%", kind.First().Failure!, experiment.Command.ByHand(kind.First().Question)]);
        return new Section("Failures")
        {
            Paragraphs = [$"{Notation.Count(failures)} of {Notation.Count(count)} evaluations failed, and so ranked last."],
            Tables = [new Table(["Share", "Example", "To repeat it"], [.. rows])],
        };
    }
}
