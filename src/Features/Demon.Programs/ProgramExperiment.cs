using Demon.Cluster.Calls;
using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Goals;
using Demon.Programs.Keys;

namespace Demon.Programs;

/// <summary>An experiment with a [program]. Its <see cref="Experiment.Parameters"/> are genes, and its files hold their values.</summary>
internal sealed record ProgramExperiment(ProgramCommand Command, ProgramGoal Formulas) : Experiment
{
    /// <summary>The numbers of a question, without its seed.</summary>
    public IReadOnlyList<Element> Elements { get; } = [.. Command.Parameters.SelectMany(parameter => parameter.Elements)];

    public double TimeLimit { get; init; }

    public bool IsNoisy { get; init; }

    public int SearchSamples { get; init; }

    public int ResultSamples { get; init; }

    /// <summary>Whether search.generations was given. Otherwise a budget or a time goes to many starts at once.</summary>
    public bool HasGenerations { get; init; }

    public override Scenario Scenario => ProgramScenario.Instance;

    public override Goal Goal => ProgramResult.GoalOf(Formulas.MoreIsBetter);

    public override int ParameterCount => Elements.Count;

    public static ProgramExperiment Of(RawSettings given, RawSettings overrides)
    {
        RawSettings settings = given.With(overrides);
        ProgramCommand command = ProgramKeys.ReadCommand(settings, given.Settings is [var first, ..] ? first.Folder : "");
        var experiment = new ProgramExperiment(command, new ProgramGoal(settings, command))
        {
            TimeLimit = ProgramKeys.TimeLimit.In(settings),
            IsNoisy = ProgramKeys.Noisy.In(settings),
            SearchSamples = ProgramKeys.SearchSamples.In(settings),
            ResultSamples = ProgramKeys.ResultSamples.In(settings),
            HasGenerations = settings[SearchKeys.Generations] is not null,
            Notes = [.. NotesOn(command)],
        };
        experiment = experiment with { Parameters = experiment.GenesIn(settings), Search = experiment.SearchIn(settings) };
        if (!experiment.IsNoisy && (settings[ProgramKeys.SearchSamples] ?? settings[ProgramKeys.ResultSamples]) is { } samples)
            throw samples.Refusal("is for a program whose answers depend on the seed. Set program.noisy = true, or remove it.");
        return experiment;
    }

    public double[] ValuesOf(ReadOnlySpan<double> genes)
    {
        double[] values = new double[genes.Length];
        for (int i = 0; i < values.Length; i++) values[i] = Elements[i].ValueOf(genes[i]);
        return values;
    }

    /// <summary>An experiment file by itself is evaluated at its start.</summary>
    public override double[] DesignedParameters() => [.. Elements.Select(element => element.GeneOf(element.Start))];

    public override IProblem Problem() => new ProgramProblem(this);

    public override ICallable Callable() => new ProgramCalls(this);

    public override PlannedMeasurement Measurement() => new ProgramMeasurement(this).Plan();

    public override Experiment ForTime()
    {
        if (HasGenerations || Search.Budget is not null) return this;
        SearchSettings search = Search with { LeavesOutOrdinarySearch = true };
        return this with { Search = search with { Budget = Training.LeastBudget(Problem(), search) } };
    }

    public override RawSettings ProtocolFor(RawSettings settings, string origin, List<string> notes)
    {
        IEnumerable<Parameter> others = ProgramKeys.ReadCommand(settings, "").Parameters;
        if (others.SelectMany(other => other.Elements).Select(other => other.Name).SequenceEqual(Elements.Select(own => own.Name)))
            return base.ProtocolFor(settings, origin, notes);
        throw new BadInputException($"{origin} has other [parameters], or another order. Give its values as starts, in place of --from.");
    }

    protected override IEnumerable<(Key Key, object? Value)> OwnValues() =>
    [
        .. SearchKeys.Group.Write(Search).Where(pair => pair.Key.Section == ""),
        .. ProgramKeys.Write(Command),
        ProgramKeys.TimeLimit.Holding(TimeLimit),
        ProgramKeys.Noisy.Holding(IsNoisy),
        .. Command.Parameters.SelectMany(parameter => parameter.Stated),
        .. GoalKeys.Write(Formulas.Text, Formulas.MoreIsBetter, [.. Formulas.Requirements.Select(requirement => requirement.Text)]),
        (ProtocolKeys.Parameters, Parameters is null ? null : ProtocolKeys.List(ValuesOf(Parameters))),
        .. SearchKeys.Group.Write(Search).Where(pair => pair.Key.Section != "")
            .Where(pair => pair.Key != SearchKeys.Generations || !Search.LeavesOutOrdinarySearch),
        .. SampleValues().Where(_ => IsNoisy),
    ];

    private static IEnumerable<string> NotesOn(ProgramCommand command) => command.Placeholders
        .Where(placeholder => !placeholder.IsKnown && !command.AnswersLines)
        .Select(placeholder => $"program.command has {{{placeholder.Name}}}, which names no parameter, and so is passed on as it stands.");

    private (Key, object?)[] SampleValues() =>
        [ProgramKeys.SearchSamples.Holding(SearchSamples), ProgramKeys.ResultSamples.Holding(ResultSamples)];

    private double[]? GenesIn(RawSettings settings)
    {
        double[]? values = ProtocolKeys.ParametersIn(settings);
        if (values?.Length != Elements.Count) return values;
        double Checked(Element element, double value) =>
            element.IsHeld ? element.Start : ParameterKeys.Checked(element, value, settings[ProtocolKeys.Parameters]!);
        return [.. Elements.Zip(values, (element, value) => element.GeneOf(Checked(element, value)))];
    }

    /// <summary>Evaluations may be dear, so the default population is the usual 4 + 3 ln n. A mutation of 1 is one step.</summary>
    private SearchSettings SearchIn(RawSettings settings)
    {
        int usual = 2 * (int)(2 + 1.5 * Arithmetic.Log(Elements.Count(element => !element.IsHeld))) + 1;
        Setting[] defaults = [new(SearchKeys.Mutation, 1.0, "the default"), new(SearchKeys.Population, (long)usual, "the default")];
        RawSettings completed = new([.. settings.Settings, .. defaults.Where(setting => settings[setting.Key] is null)]);
        SearchSettings search = SearchKeys.Read(completed, Elements.Count);
        return search with
        {
            IsExpensive = true,
            LeavesOutOrdinarySearch = search.Budget is not null && !HasGenerations,
            FirstPopulation = search.Population == usual ? null : search.Population,
        };
    }
}
