using System.Numerics;
using CsCheck;
using Demon.Experiments.Text;
using Demon.Physics.Protocols;
using Demon.Trap;
using Demon.Trap.Exports;
using Demon.Trap.Exports.Hardware;
using static Demon.Trap.Exports.LinearFilter;

namespace Demon.Features.Tests.Trap.Exports;

public sealed class CascadeTests
{
    /// <summary>Filters of order 1 to 10, some with a delay, a tiny first coefficient or zeros at zero frequency.</summary>
    public static Gen<(double[] B, double[] A, int ZerosAtRest)> Filters { get; } = Gen.Select(
        Gen.Double[-2, 2].Array[1, 8],
        Gen.Select(Gen.Double[0.1, 0.98], Gen.Double[-0.99, 0.99]).Array[0, 4],
        Gen.Double[-0.9, 0.995],
        Gen.Int[0, 2].Select(kind => kind switch { 0 => [1], 1 => [0, 0, 1], _ => new[] { 1e-11, 1 } }),
        Gen.Int[0, 2],
        (terms, resonances, pole, start, zeros) => (
            Enumerable.Repeat<double[]>([1, -1], zeros).Aggregate(Product(start, [.. terms, 0.37]), Product),
            resonances.Select(r => new[] { 1, -2 * r.Item1 * r.Item2, r.Item1 * r.Item1 }).Aggregate(new[] { 1, -pole }, Product),
            zeros));

    [Fact]
    public void The_sections_have_the_response_of_the_whole_and_block_an_offset_first() => Filters.Check(300, filter =>
    {
        Biquad[] sections = Cascade.Of(filter.B, filter.A);
        AssertResponse(filter.B, filter.A, [.. sections.Select(section => section.Row())]);
        Assert.True(sections.Length <= Math.Max(filter.B.Length, filter.A.Length) / 2);
        if (filter.ZerosAtRest > 0) Assert.Equal(0, sections[0].B0 + sections[0].B2 + sections[0].B1);
    });

    [Theory]
    [InlineData("feedback.delay=0")]
    [InlineData("feedback.delay=12", "feedback.position_noise=0.01", "feedback.travel=3")]
    [InlineData("protocol.inputs=[v,x]", "feedback.position_noise=0.05", "feedback.velocity_noise=0.3", "oscillator.frequency=1 kHz")]
    public void The_file_of_sections_says_what_that_of_coefficients_does(params string[] settings)
    {
        PowerExperiment experiment = AsPower.LoadSource("kalman", settings);
        var whole = FilterFile.Of(experiment);
        var file = SectionsFile.Of(experiment);
        Assert.Equal(whole.Filters.Keys, file.Filters.Keys);
        Assert.Equal(whole.Filters.Count == 1, file.Sos is not null);
        foreach ((string input, FilterCoefficients filter) in whole.Filters)
        {
            AssertResponse(filter.B, filter.A, file.Filters[input].Sos);
            AssertResponse(filter.BSi!, filter.A, file.Filters[input].SosSi!);
        }
    }

    [Theory]
    [InlineData(0.3, 1)]
    [InlineData(1e-3, 1)]
    [InlineData(0.1, 0)]
    public void A_robust_filter_keeps_its_response_however_fast_it_is_sampled(double angle, double first)
    {
        double[] Resonance(int k) =>
            [first * k, -2.1 * first * k + 0.3, k, -2 * (1 - angle / 9) * Math.Cos(k * angle), Math.Pow(1 - angle / 9, 2)];
        double[] parameters = [1 - angle / 50, .. Enumerable.Range(1, 5).SelectMany(Resonance)];
        PowerExperiment experiment = AsPower.LoadSource(
            "kalman", "protocol.kind=filter", $"protocol.parameters=[{string.Join(',', parameters.Select(NumberText.Exact))}]");
        InputFilter filter = Assert.Single(InputFilter.Of(experiment));
        Assert.True(filter.Sections[0].BlocksOffset);

        double[] ImpulseResponse(ProtocolShape shape, double[] own)
        {
            double[] state = new double[shape.StateCount];
            double[] response = new double[20_000];
            for (int t = 0; t < response.Length; t++) shape.Step(own, [t == 0 ? 1 : 0], state, response.AsSpan(t, 1));
            return response;
        }

        double[] expected = ImpulseResponse(experiment.Shape, parameters);
        double size = expected.Max(Math.Abs);
        Assert.Equal(expected, ImpulseResponse(new SectionsShape([filter]), []), (one, other) => Math.Abs(one - other) < 1e-7 * size);
    }

    [Fact]
    public void Poles_that_are_lost_in_rounding_are_refused() =>
        Refusal.Says(() => Cascade.Of([1], Enumerable.Repeat<double[]>([1, -0.999], 8).Aggregate(Product)), "too close");

    private static void AssertResponse(IReadOnlyList<double> b, IReadOnlyList<double> a, double[][] sos)
    {
        foreach (double angle in (double[])[0.01, 0.1, 0.7, 2, 3])
        {
            Complex At(IEnumerable<double> terms) => terms.Index().Aggregate(
                Complex.Zero, (sum, term) => sum + term.Item * Complex.FromPolarCoordinates(1, -angle * term.Index));
            Complex response = sos.Aggregate(Complex.One, (product, row) => product * At(row[..3]) / At(row[3..]));
            Assert.InRange((response * At(a) - At(b)).Magnitude, 0, 1e-9 * b.Sum(Math.Abs));
        }
    }
}
