using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests;

public sealed class WanderingTests
{
    private static readonly MeasurementPlan Short = new(Segments: 20, BurnIn: 27, Intervals: 126);

    /// <summary>
    /// Under weak feedback much of ⟨x²⟩ is thermal motion and no drift. That is scaled up too, so the forecast errs high.
    /// </summary>
    [Theory]
    [InlineData(10, 0.02, 0, 0.183, 0.815, 1.5)]
    [InlineData(10, 0.02, 1.5, 0.05, 0.948, 2.5)]
    [InlineData(0.011, 1713.6, 0, 0.99, 0, 1.5)]
    public void Short_trajectories_foretell_the_exact_steady_spread(
        double quality, double interval, double delay, double x, double trap, double mostOverExact)
    {
        var apparatus = new Apparatus { Quality = quality, Interval = interval, Delay = delay };
        var protocol = new Protocol(new LinearShape([Input.X, Input.Trap]), [x, trap]);
        double exact = LinearTheory.Solve(apparatus, protocol)!.MeanSquareX;
        double measured = Enumerable.Range(0, Short.Segments).Average(noise => MeanSquare(apparatus, protocol, (ulong)noise));

        double foretold = new Wandering(apparatus, protocol.Shape, Short).SteadyMeanSquare(protocol.Parameters, measured);
        Assert.True(measured / exact < 0.7, "The case needs no correction, and so tests nothing.");
        Assert.InRange(foretold / exact, 0.7, mostOverExact);
    }

    [Fact]
    public void A_slow_escape_goes_far_but_no_further_than_the_travel()
    {
        var shape = new LinearShape([Input.X, Input.Trap]);
        double Foretold(double travel) =>
            new Wandering(new Apparatus { Travel = travel }, shape, Short).SteadyMeanSquare([0.184, 0.8162], measured: 2);

        Assert.True(Foretold(double.PositiveInfinity) > 1000);
        Assert.Equal(2 + 25, Foretold(5));
    }

    private static double MeanSquare(Apparatus apparatus, Protocol protocol, ulong noise)
    {
        using var engine = Engine.Create(apparatus, protocol.Shape, noise << 32);
        Ensemble ensemble = engine.Start(protocol.Parameters);
        engine.Run([ensemble], Short.BurnIn, tally: false, CancellationToken.None);
        engine.Run([ensemble], Short.Intervals, tally: true, CancellationToken.None);
        return Moments.Mean(ensemble, firstLane: 0, Ensemble.Lanes, Short.Intervals).XX;
    }
}
