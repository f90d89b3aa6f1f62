using Demon.Physics.Formulas;
using Demon.Physics.Protocols;
using Demon.Systems.Model;

namespace Demon.Systems.Protocols;

internal enum SignalKind
{
    /// <summary>A sensor read this row of the layout, with its noise and delay.</summary>
    Reading,

    /// <summary>It is the control's value before it is set anew.</summary>
    Control,

    /// <summary>It is the share of the duration that has passed.</summary>
    Time,

    /// <summary>It is the true value of this row of the layout at the start.</summary>
    Initial,
}

/// <summary>A protocol knows such a value at each event. A reading may be older than the newest by its age, in events.</summary>
internal readonly record struct Signal(SignalKind Kind, int Index = 0, int Age = 0);

/// <summary>
/// Reads the formulas of a protocol: a network's inputs, or rules. In their terms a row of the state is a <see cref="Signal"/>, and a
/// control is a free parameter. It serves one thread.
/// </summary>
internal sealed class ProtocolFormulas
{
    private readonly PotentialTask task;
    private readonly TermGraph graph = new();
    private readonly List<Signal> signals = [];
    private readonly FormulaParser parser;

    public ProtocolFormulas(PotentialTask task, params IReadOnlyList<string> free)
    {
        this.task = task;
        Vocabulary vocabulary = Vocabularies.WithInitial(
            Vocabularies.OfState(task, graph, row => Leaf(new(SignalKind.Reading, row)), control => Leaf(new(SignalKind.Control, control))),
            task, row => Leaf(new(SignalKind.Initial, row)));
        foreach ((int row, string name) in task.Layout.Names.Index()) vocabulary.Indexed[name] = index => Older(row, name, -index);
        foreach ((int index, string name) in free.Index()) vocabulary.Names[name] = graph.Leaf(Operation.Control, index);
        if (task.Kind.HasDuration)
        {
            vocabulary.Names["t"] = Leaf(new(SignalKind.Time));
            vocabulary.Names.TryAdd("time", task.Duration * vocabulary.Names["t"]);
        }

        vocabulary.Misplaced["t"] = "A steady task has no time. For a protocol that repeats, set task.kind = \"cycle\".";
        parser = new FormulaParser(vocabulary);
    }

    /// <summary>The terms have at most so many rows.</summary>
    public int Rows => signals.Count;

    /// <exception cref="FormulaException">The text has a mistake.</exception>
    public Term Parse(string text) => parser.Formula(text);

    public IEnumerable<(int Row, Signal Signal)> SignalsOf(params IEnumerable<Term> formulas) =>
        TermGraph.InOrder(formulas).Where(term => term.Operation == Operation.State).Select(term => (term.Index, signals[term.Index]));

    public bool Reads(Term formula, SignalKind kind) => SignalsOf(formula).Any(entry => entry.Signal.Kind == kind);

    /// <summary>Gives null unless the formula is one signal as it is.</summary>
    public Signal? Alone(Term formula) => formula.Operation == Operation.State ? signals[formula.Index] : null;

    public string NameOf(Signal signal) => signal.Kind switch
    {
        SignalKind.Time => "t",
        SignalKind.Control => task.Controls[signal.Index].Name,
        SignalKind.Initial => $"{Vocabularies.Initial}({task.Layout.Names.ElementAt(signal.Index)})",
        _ => task.Layout.Names.ElementAt(signal.Index) + (signal.Age == 0 ? "" : $"[-{signal.Age}]"),
    };

    public Term Leaf(Signal signal)
    {
        if (!signals.Contains(signal)) signals.Add(signal);
        return graph.Leaf(Operation.State, signals.IndexOf(signal));
    }

    private Term Older(int row, string name, int age) => age is >= 0 and <= Input.MaxAge
        ? Leaf(new Signal(SignalKind.Reading, row, age))
        : throw new FormatException($"Older readings go from {name}[-1] to {name}[-{Input.MaxAge}].");
}
