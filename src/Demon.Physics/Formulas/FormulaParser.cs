using System.Globalization;
using Pidgin;
using static Pidgin.Parser;

using Chars = Pidgin.Parser<char>;

namespace Demon.Physics.Formulas;

internal enum Relation
{
    AtMost,
    AtLeast,
    Equal,
}

/// <summary>Reads a formula. Letter case does not matter. As in print, −x^2 is −(x^2) and a^b^c is a^(b^c).</summary>
internal sealed class FormulaParser
{
    public const int MaxLength = 8000;
    public const int MaxNesting = 32;

    private static readonly Dictionary<string, Operation> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["abs"] = Operation.Abs,
        ["sign"] = Operation.Sign,
        ["sqrt"] = Operation.Sqrt,
        ["exp"] = Operation.Exp,
        ["log"] = Operation.Log,
        ["sin"] = Operation.Sin,
        ["cos"] = Operation.Cos,
        ["tanh"] = Operation.Tanh,
    };

    private static readonly string[] FunctionNames = [.. Functions.Keys, "min", "max"];

    private readonly Vocabulary vocabulary;
    private readonly TermGraph graph;
    private readonly Parser<char, Term> sum;

    public FormulaParser(Vocabulary vocabulary)
    {
        this.vocabulary = vocabulary;
        graph = vocabulary.Graph;
        sum = SumGrammar();
    }

    /// <summary>These names mean something already, so no control can have them.</summary>
    public static IReadOnlyList<string> ReservedNames { get; } = ["x", "v", "t", "pi", "and", "or", .. FunctionNames];

    public static bool IsName(string text) => text.Length > 0 && StartsName(text[0]) && text.All(ContinuesName);

    /// <summary>Says whether the text has this name as a word of its own.</summary>
    public static bool Mentions(string? text, string name) =>
        string.Concat((text ?? "").Select(c => ContinuesName(c) ? c : ' ')).Split(' ').Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <exception cref="FormulaException">The text is no formula.</exception>
    public Term Formula(string text) => Parse(sum, text, FormulaForm.Value);

    /// <summary>Reads comparisons joined by <c>and</c> and <c>or</c>, of which <c>and</c> binds tighter.</summary>
    /// <returns>The margin by which the condition holds: positive where it does, and the more so the farther from failing.</returns>
    /// <exception cref="FormulaException">The text is no condition.</exception>
    public Term Condition(string text)
    {
        Parser<char, string> relation = OneOf(Symbol("<="), Symbol(">="), Symbol("<"), Symbol(">"), Symbol("≤"), Symbol("≥"));
        Parser<char, (string, Term)> link = Map((symbol, right) => (symbol, right), relation, sum);
        Parser<char, Term>? any = null;
        Parser<char, Term> comparison = Map(Compare, sum, link.AtLeastOnce());
        Parser<char, Term> bracketed = Try(Rec(() => any!).Between(Symbol("("), Symbol(")")));
        Parser<char, Term> all = bracketed.Or(comparison).SeparatedAtLeastOnce(Word("and")).Select(terms => terms.Aggregate(Algebra.Min));
        any = all.SeparatedAtLeastOnce(Word("or")).Select(terms => terms.Aggregate(Algebra.Max));
        return Parse(any, text, FormulaForm.Condition);
    }

    /// <summary>Reads two formulas with one of =, &lt;= and &gt;= between them. A strict comparison means the same as the other.</summary>
    /// <exception cref="FormulaException">The text is no comparison.</exception>
    public (Term Left, Relation Relation, Term Right) Comparison(string text)
    {
        Parser<char, Relation> relation = OneOf(
            OneOf(Symbol("<="), Symbol("≤"), Symbol("<")).ThenReturn(Relation.AtMost),
            OneOf(Symbol(">="), Symbol("≥"), Symbol(">")).ThenReturn(Relation.AtLeast),
            OneOf(Symbol("=="), Symbol("=")).ThenReturn(Relation.Equal));
        return Parse(Map((left, between, right) => (left, between, right), sum, relation, sum), text, FormulaForm.Comparison);
    }

    private static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    private static bool ContinuesName(char c) => StartsName(c) || char.IsAsciiDigit(c);

    private static Parser<char, string> Symbol(string text) => Try(String(text)).Before(SkipWhitespaces);

    private static Parser<char, string> Word(string text) =>
        Try(CIString(text).Before(Not(Chars.Token(ContinuesName)))).Before(SkipWhitespaces);

    private static T Parse<T>(Parser<char, T> grammar, string text, FormulaForm form)
    {
        FormulaMistakes.CheckSize(text);

        // One character stands for another, so that columns stay as they were typed.
        string plain = string.Concat(text.Select(c => c switch
        {
            '−' or '–' => '-',
            '·' or '⋅' or '×' or '∗' => '*',
            _ => c,
        }));
        Result<char, T> result = SkipWhitespaces.Then(grammar).Before(Chars.End).Parse(plain);
        return result.Success ? result.Value : throw FormulaMistakes.Unexpected(text, (int)result.Error!.ErrorOffset, form);
    }

    private static Term Finite(Term term, long offset) => term.IsNumber && !(Math.Abs(term.Value) <= float.MaxValue)
        ? throw new FormulaException((int)offset + 1, "This has no finite value. Numbers may be as large as 3e38.")
        : term;

    /// <summary>Builds a tower of powers from the right. A minus sign applies to everything after it.</summary>
    private static Term Tower(IEnumerable<(bool Negative, Term Base)> levels)
    {
        Term? exponent = null;
        foreach ((bool negative, Term level) in levels.Reverse())
        {
            Term power = exponent is null ? level : Algebra.Power(level, exponent);
            exponent = negative ? -power : power;
        }

        return exponent!;
    }

    private static Term Product(Term first, IEnumerable<(string Symbol, long Offset, Term Factor)> rest)
    {
        foreach ((string symbol, long offset, Term factor) in rest)
        {
            if (symbol == "/" && factor.Is(0)) throw new FormulaException((int)offset + 1, "This divides by zero.");
            first = Finite(symbol == "/" ? first / factor : first * factor, offset);
        }

        return first;
    }

    private static Parser<char, Term> Quantified(int column, Quantifier quantifier) => new FormulaParser(quantifier.Inner).sum
        .MapWithInput((text, term) => (Term: term, Text: text.Trim().ToString()))
        .Between(Symbol("("), Symbol(")"))
        .Select(argument => AtColumn(column, () => quantifier.Make(argument.Term, argument.Text)));

    private static Term Element(int column, Func<int, Term> element, string text) =>
        int.TryParse(text.Replace(" ", ""), CultureInfo.InvariantCulture, out int index)
            ? AtColumn(column, () => element(index))
            : throw new FormulaException(column, "Square brackets hold a whole number. Otherwise use round brackets.");

    private static Term AtColumn(int column, Func<Term> make)
    {
        try
        {
            return make();
        }
        catch (FormatException refusal)
        {
            throw new FormulaException(column, refusal.Message);
        }
    }

    private Parser<char, Term> SumGrammar()
    {
        Parser<char, long> offset = Chars.CurrentOffset.Select(position => (long)position);
        Parser<char, Term> inner = Rec(() => sum);
        Parser<char, string> name = Map((first, rest) => first + rest, Chars.Token(StartsName), Chars.Token(ContinuesName).ManyString());
        Parser<char, Maybe<char>> bracket = Lookahead(OneOf('(', '[')).Optional();
        Parser<char, Term> named = Map(Named, offset, name.Before(SkipWhitespaces), bracket).Bind(rest => rest);
        Parser<char, Term> atom = OneOf(Map(Number, offset, NumberGrammar()), named, inner.Between(Symbol("("), Symbol(")")));

        Parser<char, string> superscript = Symbol("²").Or(Symbol("³")).Or(Symbol("⁴"));
        Parser<char, Term> raised = Map(Raise, atom, superscript.Optional());
        Parser<char, string> plusOrMinus = Symbol("+").Or(Symbol("-"));
        Parser<char, bool> negative = plusOrMinus.Many().Select(signs => signs.Count(sign => sign == "-") % 2 == 1);
        Parser<char, (bool, Term)> level = Map((minus, term) => (minus, term), negative, raised);
        Parser<char, Term> tower = level.SeparatedAtLeastOnce(Symbol("^").Or(Symbol("**"))).Select(Tower);
        Parser<char, Term> factor = Map((start, term) => Finite(term, start), offset, tower);

        Parser<char, string> timesOrOver = Symbol("*").Or(Symbol("/"));
        Parser<char, (string, long, Term)> nextFactor = Map((symbol, start, term) => (symbol, start, term), timesOrOver, offset, factor);
        Parser<char, Term> product = Map(Product, factor, nextFactor.Many());
        Parser<char, Term> nextSummand = Map((symbol, term) => symbol == "-" ? -term : term, plusOrMinus, product);
        return Map((first, rest) => rest.Aggregate(first, Algebra.Add), product, nextSummand.Many());
    }

    private static Parser<char, string> NumberGrammar()
    {
        Parser<char, string> digits = Chars.Token(char.IsAsciiDigit).AtLeastOnceString();
        Parser<char, string> mantissa = Chars.Token(c => char.IsAsciiDigit(c) || c == '.').AtLeastOnceString();
        Parser<char, string> sign = OneOf(String("+"), String("-"), Chars.Return(""));
        Parser<char, string> exponent = Try(Map((_, symbol, power) => $"e{symbol}{power}", CIChar('e'), sign, digits));
        return Map((first, second) => first + second, mantissa, exponent.Or(Chars.Return(""))).Before(SkipWhitespaces);
    }

    private Term Number(long offset, string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value)
        ? Finite(graph.Number(value), offset)
        : throw new FormulaException((int)offset + 1, "This is not a number.");

    private Term Raise(Term term, Maybe<string> superscript) =>
        superscript.HasValue ? Algebra.Power(term, graph.Number(char.GetNumericValue(superscript.Value[0]))) : term;

    /// <summary>Gives the grammar of what follows a name, which depends on the name's meaning and on the bracket after it.</summary>
    private Parser<char, Term> Named(long offset, string name, Maybe<char> bracket)
    {
        int column = (int)offset + 1;
        bool isCall = bracket.GetValueOrDefault() == '(';
        if (isCall && vocabulary.Quantifiers.TryGetValue(name, out Quantifier? quantifier)) return Quantified(column, quantifier);
        if (bracket.GetValueOrDefault() == '[' && vocabulary.Indexed.TryGetValue(name, out Func<int, Term>? element))
        {
            Parser<char, string> index = Chars.Token(c => c != ']').ManyString().Between(Symbol("["), Symbol("]"));
            return index.Select(text => Element(column, element, text));
        }

        if (name.Equals("pi", StringComparison.OrdinalIgnoreCase) || vocabulary.Names.ContainsKey(name))
        {
            if (isCall) throw new FormulaException(column, $"{name} is not a function. To multiply, write {name}*(...).");
            return Chars.Return(vocabulary.Names.GetValueOrDefault(name) ?? graph.Number(Math.PI));
        }

        string[] functions = [.. FunctionNames, .. vocabulary.Quantifiers.Keys];
        if (!functions.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            if (vocabulary.Misplaced.TryGetValue(name, out string? reason)) throw new FormulaException(column, reason);
            string[] values = [.. vocabulary.Names.Keys, "pi", .. vocabulary.Quantifiers.Keys.Select(word => $"{word}(...)")];
            throw FormulaMistakes.Unknown(column, name, isCall ? functions : values);
        }

        if (!isCall) throw new FormulaException(column, $"{name} needs brackets, as in {name}(x).");
        Parser<char, IEnumerable<Term>> arguments = sum.SeparatedAtLeastOnce(Symbol(",")).Between(Symbol("("), Symbol(")"));
        return arguments.Select(terms => Call(offset, name, [.. terms]));
    }

    private static Term Call(long offset, string name, Term[] arguments)
    {
        int column = (int)offset + 1;
        if (Functions.TryGetValue(name, out Operation operation))
        {
            if (arguments.Length == 1) return Finite(Algebra.Apply(operation, arguments), offset);
            throw new FormulaException(column, $"{name} takes one argument. Write decimals with a point.");
        }

        if (arguments.Length < 2) throw new FormulaException(column, $"{name} takes two arguments or more, as in {name}(x, 0).");
        return name.Equals("min", StringComparison.OrdinalIgnoreCase) ? arguments.Aggregate(Algebra.Min) : arguments.Aggregate(Algebra.Max);
    }

    /// <summary>A chain such as 1 &lt; x &lt; 2 holds by the margin of its weakest link.</summary>
    private Term Compare(Term left, IEnumerable<(string Symbol, Term Right)> links)
    {
        // This is just enough to make the margin of two equal sides positive.
        Term allowance = graph.Number(1e-30);
        List<Term> margins = [];
        foreach ((string symbol, Term right) in links)
        {
            margins.Add(symbol switch
            {
                "<" => right - left,
                ">" => left - right,
                "<=" or "≤" => right - left + allowance,
                ">=" or "≥" => left - right + allowance,
                _ => throw new ArgumentException($"{symbol} is no comparison."),
            });
            left = right;
        }

        return margins.Aggregate(Algebra.Min);
    }
}
