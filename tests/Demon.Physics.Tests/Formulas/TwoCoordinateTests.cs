using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Tests.Formulas;

/// <summary>A massless x and a massive y, each with its own noise, are followed with plain doubles and forces written by hand.</summary>
public sealed class TwoCoordinateTests
{
    private const int Lanes = Ensemble.Lanes;
    private const string Energy = "(x - L)^2/2 + 3*(x - y)^2/2 + sin(y) + abs(y + L)";

    private static readonly StateLayout Layout = new(new Coordinate("x"), new Coordinate("y", "v_y"));

    private readonly TermGraph graph = new();

    [Fact]
    public void The_interpreter_reads_each_row_and_differentiates_by_any_variable()
    {
        double At(Term term) => new Interpreter(term).At([0.3, -1.2, 7], [0.5]);
        Assert.Equal(0.3 - 12 + 700, At(Parse("x + 10*y + 100*v_y")), 1e-12);
        Assert.Equal(SlopeX(0.3, -1.2, 0.5), At(Algebra.Derivative(Parse(Energy), Parse("x"))), 1e-12);
        Assert.Equal(SlopeY(0.3, -1.2, 0.5), At(Algebra.Derivative(Parse(Energy), Parse("y"))), 1e-12);
        Assert.Equal(0.5 - 0.3 - 1, At(Algebra.Derivative(Parse(Energy), Parse("L"))), 1e-12);
        Assert.Throws<IndexOutOfRangeException>(() => new Interpreter(Parse("v_y")).At([0.3, -1.2], []));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public unsafe void A_compiled_loop_gives_each_coordinate_its_own_noise(bool widest)
    {
        const int Steps = 2, Substeps = 3;
        (Term x, Term y, Term v) = (Layout.Variable(graph, "x"), Layout.Variable(graph, "y"), Layout.Variable(graph, "v_y"));
        Term Slope(Term variable) => Lowering.Gather(Algebra.Derivative(Parse(Energy), variable), Layout);
        Dictionary<Term, Term> move = new()
        {
            [x] = Lowering.Expand(x - 0.05 * Slope(x) + 0.3 * graph.Leaf(Operation.Noise, 0)),
            [y] = Lowering.Expand(y + 0.05 * v),
            [v] = Lowering.Expand(v - 0.05 * Slope(y) + 0.2 * graph.Leaf(Operation.Noise, 1)),
        };
        LaneLoop loop = LoopCompiler.Compile(new LaneProgram([], move, 1), widest ? VectorWidth.WidestBits : 128);
        var random = new Random(1);
        float[] RandomRows(int rows) => [.. Enumerable.Range(0, rows * Lanes).Select(_ => 4 * random.NextSingle() - 2)];
        (float[] start, float[] noise, float[] controls) = (RandomRows(Layout.Rows), RandomRows(2 * Steps * Substeps), [0.5f, 1.5f]);

        float[] end = [.. start];
        fixed (float* state = end, kicks = noise, values = controls) loop(state, values, values, null, kicks, Steps, Substeps);

        for (int lane = 0; lane < Lanes; lane++)
        {
            (double X, double Y, double V) twin = (start[lane], start[Lanes + lane], start[2 * Lanes + lane]);
            for (int i = 0; i < Steps * Substeps; i++)
            {
                twin = (
                    twin.X - 0.05 * SlopeX(twin.X, twin.Y, controls[i / Substeps]) + 0.3 * noise[2 * i * Lanes + lane],
                    twin.Y + 0.05 * twin.V,
                    twin.V - 0.05 * SlopeY(twin.X, twin.Y, controls[i / Substeps]) + 0.2 * noise[(2 * i + 1) * Lanes + lane]);
            }

            Assert.Equal(twin.X, end[lane], 1e-5);
            Assert.Equal(twin.Y, end[Lanes + lane], 1e-5);
            Assert.Equal(twin.V, end[2 * Lanes + lane], 1e-5);
        }
    }

    [Fact]
    public void Noise_outside_a_substep_is_refused()
    {
        Dictionary<Term, Term> noisy = new() { [Parse("x")] = graph.Leaf(Operation.Noise, 0) };
        Assert.Throws<ArgumentException>(() => LoopCompiler.Compile(new LaneProgram(noisy, [], 0), 128));
    }

    private static double SlopeX(double x, double y, double centre) => x - centre + 3 * (x - y);

    private static double SlopeY(double x, double y, double centre) => 3 * (y - x) + Math.Cos(y) + Math.Sign(y + centre);

    private Term Parse(string text) => new FormulaParser(Vocabulary.Of(graph, Layout.Names, ["L"])).Formula(text);
}
