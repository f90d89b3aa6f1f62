using Demon.Physics;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Trap.Analysis;

/// <summary>How a protocol works, from one pass over its steady state in constant memory, and the theory that applies to it.</summary>
internal sealed class Explanation
{
    private readonly List<Autocovariance> autocovariances = [];

    private Explanation(Apparatus apparatus, Protocol protocol, long eventsInLane)
    {
        Apparatus = apparatus;
        Protocol = protocol;
        Linear = LinearTheory.SolveIfLinear(apparatus, protocol);
        Energetics = new Energetics(apparatus);
        Trace = new Trace(apparatus);
        Decisions = new Decisions(protocol.Shape.Inputs.Count, eventsInLane);
        if (!ReadsVelocityAlone) return;

        // Strong damping shows within a few events and weak damping over periods, so there are lags for both.
        autocovariances.Add(new Autocovariance(stride: 1));
        int strideOverTwoPeriods = (int)Math.Round(2 * Math.Tau / (Autocovariance.Lags * apparatus.Step));
        if (strideOverTwoPeriods > 1) autocovariances.Add(new Autocovariance(strideOverTwoPeriods));
    }

    public Apparatus Apparatus { get; }

    public Protocol Protocol { get; }

    public Trace Trace { get; }

    public Decisions Decisions { get; }

    public Energetics Energetics { get; }

    /// <summary>Feedback events simulated, burn-in included.</summary>
    public long Events { get; private set; }

    /// <summary>It is null unless the protocol reads the newest velocity alone, and moves the trap.</summary>
    public VelocityFit? Fit { get; private set; }

    /// <summary>The continuous theory at the fitted gain, where that gain damps.</summary>
    public ColdDamping? Damping =>
        Fit is not null && new ColdDamping(Apparatus.Quality, LoopGain) is { IsDamped: true } theory ? theory : null;

    /// <summary>
    /// The exact steady state of the protocol if <see cref="IsLinear"/>, or else of its linear fit with unlimited travel.
    /// </summary>
    public LinearSteadyState? Linear { get; private set; }

    public bool IsLinear => LinearTheory.Applies(Apparatus, Protocol.Shape);

    public VarianceGamma? WorkLaw =>
        Linear is not null && new VarianceGamma(Linear.VgRho, Linear.VgScale) is { IsProper: true } law ? law : null;

    public double? WorkLawPValue { get; private set; }

    /// <summary>The cutoff Δ, in 1/ω₀, with which the paper's law fits the sampled work best.</summary>
    public double? FittedCutoff { get; private set; }

    /// <summary><see cref="Energetics.FirstLawImbalance"/> as a rate, in kT/t_r.</summary>
    public Estimate FirstLawImbalance => Energetics.FirstLawImbalance.Times(1 / Apparatus.Interval);

    /// <summary>The part of the power, in kT/t_r, that each bin of |W| carries.</summary>
    public Estimate[] Asymmetry => [.. Energetics.Asymmetry.Select(work => work.Times(1 / Apparatus.Interval))];

    /// <summary>⟨v(t)v(0)⟩ against the lag in intervals.</summary>
    public IEnumerable<(int Lag, Estimate Value)> VelocityAutocovariance => autocovariances
        .SelectMany(scale => scale.Values.Select((value, i) => (Lag: i * scale.Stride, Value: value)))
        .DistinctBy(point => point.Lag).OrderBy(point => point.Lag);

    private bool ReadsVelocityAlone => Protocol.Shape.Inputs is [var only] && only == Input.V;

    /// <summary>The gain on the true velocity: the sensor's calibration is part of the loop.</summary>
    private double LoopGain => Fit!.Gain.Value * Apparatus.Gain;

    /// <summary>Explains a protocol from at least so many events. It gives null if a trajectory runs away.</summary>
    public static Explanation? Of(
        Apparatus apparatus, Protocol protocol, long events, ulong noise, long? burnIn = null, CancellationToken cancellation = default)
    {
        long eventsInLane = Math.Max((events + EventSnapshot.Lanes - 1) / EventSnapshot.Lanes, new Trace(apparatus).Length);
        var explanation = new Explanation(apparatus, protocol, eventsInLane);
        long skipped = burnIn ?? BurnIn.ForMeasurement(apparatus, protocol, explanation.Linear, eventsInLane);
        long? simulated = EventStream.Steady(apparatus, protocol, noise, eventsInLane, explanation.Add, skipped, cancellation);
        if (simulated is null) return null;
        explanation.Events = simulated.Value;
        explanation.Interpret();
        return explanation;
    }

    /// <summary>The power, in kT/t_r, that one kind of exchange carries.</summary>
    public Estimate PowerOf(Exchange exchange) => exchange.Mean.Times(1 / Apparatus.Interval);

    /// <summary>⟨v(t)v(0)⟩ of the linear fit at this t_f, after some intervals; NaN if the loop has more state than x and v.</summary>
    public double ExactAutocovariance(int lag)
    {
        if (Linear is null || Fit is null || Apparatus.Delay > 0 || !Apparatus.IsOneMode) return double.NaN;
        Matrix2 loop = Propagator.Of(Apparatus).A * new Matrix2(1, LoopGain, 0, 1) - new Matrix2(0, LoopGain, 0, 0);
        Matrix2 lagged = Matrix2.Of(Linear.Covariance);
        for (; lag > 0; lag /= 2, loop *= loop)
        {
            if (lag % 2 == 1) lagged = loop * lagged;
        }

        return lagged.M22;
    }

    private void Add(EventSnapshot before, EventSnapshot now)
    {
        Energetics.Add(before, now);
        Decisions.Add(now);
        Trace.Add(now);
        foreach (Autocovariance scale in autocovariances) scale.Add(now);
    }

    private void Interpret()
    {
        if (ReadsVelocityAlone) Fit = VelocityFit.Of(Decisions);
        if (!IsLinear && Fit is not null)
        {
            Apparatus unlimited = Apparatus with { Travel = double.PositiveInfinity };
            Linear = LinearTheory.Solve(unlimited, new VelocityFeedback(Fit.Gain.Value).Protocol);
        }

        Distribution work = Energetics.Work.Distribution;
        if (WorkLaw is { } law) WorkLawPValue = LawTest.PValue(work, law);
        FittedCutoff = Damping?.FitCutoff(Apparatus.Step, work);
    }
}
