using Demon.Physics.Formulas;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Tests.Formulas;

public sealed class FormulaTests
{
    private static readonly StateLayout Layout = new(new Coordinate("x", "v"));

    private static readonly double[] Controls = [1.5, -0.75];

    private static readonly (string Text, Func<double, double, double, double> Value)[] Known =
    [
        ("(x - a)^2/2", (x, a, _) => (x - a) * (x - a) / 2),
        ("-x^2 + 2^-x - 2^3^2 / 4 / a", (x, a, _) => -x * x + Math.Pow(2, -x) - 512.0 / 4 / a),
        ("A·X**3 − 1e-1 × x² - .5", (x, a, _) => a * x * x * x - 0.1 * x * x - 0.5),
        ("(x - sign(x - a)*b)^2/2 + a*b*(sign(x - a) + sign(a))",
            (x, a, b) => Math.Pow(x - Math.Sign(x - a) * b, 2) / 2 + a * b * (Math.Sign(x - a) + Math.Sign(a))),
        ("exp(-x^2/a) * sin(3*x + b) / cos(x/5)", (x, a, b) => Math.Exp(-x * x / a) * Math.Sin(3 * x + b) / Math.Cos(x / 5)),
        ("log(1 + abs(x)) + tanh(b*x) + sqrt(a + x^2)", (x, a, b) => Math.Log(1 + Math.Abs(x)) + Math.Tanh(b * x) + Math.Sqrt(a + x * x)),
        ("min(x, a, 2*b) * max(x^2, pi) + min(a, b)*x",
            (x, a, b) => Math.Min(Math.Min(x, a), 2 * b) * Math.Max(x * x, Math.PI) + Math.Min(a, b) * x),
        ("abs(x)^a + (2 + x^2)^-1.5 + a^x", (x, a, _) => Math.Pow(Math.Abs(x), a) + Math.Pow(2 + x * x, -1.5) + Math.Pow(a, x)),
        ("sign(b + x)*x + sign(2*x)*x^2 + sign(a - x)/b", (x, a, b) => Math.Sign(b + x) * x + Math.Sign(x) * x * x + Math.Sign(a - x) / b),
    ];

    private static readonly double[] Points = [.. Enumerable.Range(0, 64).Select(i => (double)(float)((i - 31.7) / 9))];

    [Fact]
    public void Values_and_slopes_are_those_of_the_platform() => Assert.All(Known, known =>
    {
        Term formula = Parse(known.Text);
        var value = new Interpreter(formula);
        var slope = new Interpreter(Slope(formula));
        double Exact(double x) => known.Value(x, Controls[0], Controls[1]);
        foreach (double x in Points)
        {
            Assert.Equal(Exact(x), value.At([x], Controls), 1e-11);
            Assert.Equal((Exact(x + 1e-6) - Exact(x - 1e-6)) / 2e-6, slope.At([x], Controls), 1e-6);
        }
    });

    [Fact]
    public void Compiled_formulas_agree_with_the_interpreter_and_to_the_bit_at_every_width() => Assert.All(Known, known =>
    {
        Term formula = Parse(known.Text);
        float[] compiled = Compiled(formula, bits: 128);
        Assert.Equal(compiled, Compiled(formula, bits: VectorWidth.WidestBits));
        var exact = new Interpreter(formula);
        foreach ((double x, float actual) in Points.Zip(compiled))
        {
            double expected = exact.At([x], Controls);
            Assert.Equal(expected, actual, 2e-6 * (2 + Math.Abs(expected)));
        }
    });

    [Theory]
    [InlineData("x < 0", -1, true)]
    [InlineData("x < 0", 0, false)]
    [InlineData("sign(x) >= 1", 2, true)]
    [InlineData("1 < x < a", 1.2, true)]
    [InlineData("1 < x < a", 1.6, false)]
    [InlineData("x > 3 or x > 0 and x < b", 4, true)]
    [InlineData("(x > 3 or x > 0) and (x + 1) < b", 4, false)]
    public void A_margin_is_positive_where_its_condition_holds(string text, double x, bool holds)
    {
        Term margin = new FormulaParser(Vocabulary.Of(new TermGraph(), Layout.Names, ["a", "b"])).Condition(text);
        Assert.Equal(holds, new Interpreter(margin).At([x], Controls) > 0);
    }

    [Theory]
    [InlineData("x^2 + ", 7, "ends too soon")]
    [InlineData("2x", 2, "To multiply")]
    [InlineData("a*(x - 1", 3, "never closed")]
    [InlineData("x + sinn(x)", 5, "sinn is not known")]
    [InlineData("a*cosh(x)", 3, "Write (exp(x) + exp(-x))/2")]
    [InlineData("log10(x)", 1, "Write log(x)/log(10)")]
    [InlineData("x⁶", 2, "x^6")]
    [InlineData("0,5*x", 2, "with a point")]
    [InlineData("x/(a - a)", 3, "divides by zero")]
    [InlineData("x + 1e99", 5, "no finite value")]
    [InlineData("x * / 2", 5, "is missing here")]
    public void A_mistake_is_found_at_its_column(string text, int column, string words)
    {
        FormulaException mistake = Assert.Throws<FormulaException>(() => Parse(text));
        Assert.Contains(words, mistake.Message);
        Assert.Equal(column, mistake.Column);
    }

    [Fact]
    public void Formulas_at_the_limits_are_read_and_those_beyond_are_refused()
    {
        static string Nested(int depth) => string.Concat(Enumerable.Repeat("abs(", depth)) + "x" + new string(')', depth);
        string longest = "x" + string.Concat(Enumerable.Repeat("^1", (FormulaParser.MaxLength - 1) / 2));
        Assert.Equal(2, new Interpreter(Parse(Nested(FormulaParser.MaxNesting))).At([-2], Controls));
        Assert.Equal(3, new Interpreter(Parse(longest)).At([3], Controls));
        Assert.Contains("nest at most", Assert.Throws<FormulaException>(() => Parse(Nested(FormulaParser.MaxNesting + 1))).Message);
        Assert.Contains("at most 8000", Assert.Throws<FormulaException>(() => Parse(longest + "^1")).Message);
    }

    [Fact]
    public void Mangled_text_is_read_and_can_be_lowered_or_is_refused_at_a_column_within_it()
    {
        string[] pieces =
        [
            "x", "a", "v", "(", ")", "+", "-", "*", "/", "^", "**", ",", ".", "0", "1e", "9e37", "²", "−", "<", ">=", " and ", "min(",
            "sign(", " ", "\n", "\0", "\ud83d", "λ", "٣", "|", "=",
        ];
        var random = new Random(1);
        var parser = new FormulaParser(Vocabulary.Of(new TermGraph(), Layout.Names, ["a", "b"]));
        int read = 0;
        for (int round = 0; round < 2000; round++)
        {
            bool isCondition = round % 3 == 0;
            string text = Known[random.Next(Known.Length)].Text + (isCondition ? " < 1" : "");
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int place = random.Next(text.Length);
                text = text[..place] + pieces[random.Next(pieces.Length)] + text[(place + random.Next(2))..];
            }

            try
            {
                Term formula = isCondition ? parser.Condition(text) : Slope(parser.Formula(text));
                Lowering.Expand(Lowering.Hoist(Lowering.Gather(formula, Layout), []));
                read++;
            }
            catch (FormulaException mistake)
            {
                Assert.InRange(mistake.Column, 1, text.Length + 1);
            }
        }

        Assert.InRange(read, 50, 1500);
    }

    private static Term X(Term formula) => Layout.Variable(formula.Graph, "x");

    private static Term Slope(Term formula) => Algebra.Derivative(formula, X(formula));

    private static Term Parse(string text) => new FormulaParser(Vocabulary.Of(new TermGraph(), Layout.Positions, ["a", "b"])).Formula(text);

    private static unsafe float[] Compiled(Term formula, int bits)
    {
        Dictionary<Term, Term> assignment = new() { [X(formula)] = Lowering.Expand(Lowering.Gather(formula, Layout)) };
        LaneLoop loop = LoopCompiler.Compile(new LaneProgram(assignment, new Dictionary<Term, Term>(), SharedControls: 2), bits);
        float[] row = Array.ConvertAll(Points, x => (float)x);
        float* controls = stackalloc float[] { (float)Controls[0], (float)Controls[1] };
        fixed (float* state = row) loop(state, controls, controls, null, null, steps: 1, substeps: 0);
        return row;
    }
}
