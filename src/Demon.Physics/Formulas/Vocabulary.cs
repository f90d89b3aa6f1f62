namespace Demon.Physics.Formulas;

/// <summary>A function such as final(F), whose argument has a vocabulary of its own.</summary>
/// <remarks>It is made from the term and the text of its argument.</remarks>
internal sealed record Quantifier(Vocabulary Inner, Func<Term, string, Term> Make);

/// <summary>Says what the names mean in one kind of formula, beside the arithmetic that all have. Letter case does not matter.</summary>
internal sealed class Vocabulary(TermGraph graph)
{
    public TermGraph Graph => graph;

    public OrderedDictionary<string, Term> Names { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>These names take a whole number in square brackets. For one out of range they throw a FormatException.</summary>
    public Dictionary<string, Func<int, Term>> Indexed { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Making one may throw a FormatException, which says why it cannot take that argument.</summary>
    public Dictionary<string, Quantifier> Quantifiers { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>These names belong in other formulas. Each has the sentences that say so.</summary>
    public Dictionary<string, string> Misplaced { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The names of the state are those of its first rows, in the order of a <see cref="StateLayout"/>.</summary>
    public static Vocabulary Of(TermGraph graph, IEnumerable<string> state, IEnumerable<string> controls)
    {
        var vocabulary = new Vocabulary(graph);
        foreach ((int row, string name) in state.Index()) vocabulary.Names[name] = graph.Leaf(Operation.State, row);
        foreach ((int index, string name) in controls.Index()) vocabulary.Names[name] = graph.Leaf(Operation.Control, index);
        return vocabulary;
    }
}
