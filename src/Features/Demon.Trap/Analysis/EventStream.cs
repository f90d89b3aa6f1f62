using System.Runtime.CompilerServices;
using Demon.Physics;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using MathNet.Numerics.Distributions;

namespace Demon.Trap.Analysis;

/// <summary>
/// Feeds the kernel's trajectories to an observer, event by event. The loops here and in the observers skip the JIT's slow tiers, in
/// which a short analysis would spend most of its time. What they call for each lane is inlined, since a call from vector code into
/// precompiled code can cost a hundred cycles.
/// </summary>
internal static class EventStream
{
    /// <summary>
    /// Observes so many intervals of the steady state in every lane, each as the event that opens it and the one that ends it.
    /// </summary>
    /// <returns>Feedback events simulated, burn-in included; or null if a trajectory ran away.</returns>
    public static long? Steady(
        Apparatus apparatus, Protocol protocol, ulong noise, long intervals, Action<EventSnapshot, EventSnapshot> observe,
        long burnIn, CancellationToken cancellation)
    {
        using var trajectories = new Trajectories(apparatus, protocol, noise);
        trajectories.Skip(burnIn, cancellation);
        return Observe(trajectories, protocol, intervals, observe, cancellation);
    }

    /// <summary>
    /// Like <see cref="Steady"/>, but in rounds, each of which starts every lane anew from a centred Gaussian in x and v.
    /// </summary>
    public static long? FromGaussian(
        Apparatus apparatus, Protocol protocol, ulong noise, Matrix2 covariance, (int Count, int Intervals) rounds,
        Action<EventSnapshot, EventSnapshot> observe, CancellationToken cancellation)
    {
        using var trajectories = new Trajectories(apparatus, protocol, noise);

        // Math.NET's generators need OpenSSL even when they are given a seed. The trajectories have used the key itself.
        ulong state = ~noise;
        Matrix2 root = covariance.Root;
        for (int round = 0; round < rounds.Count; round++)
        {
            for (int lane = 0; lane < EventSnapshot.Lanes; lane++)
            {
                double first = Normal.InvCDF(0, 1, SplitMix64.NextUniform(ref state));
                double second = Normal.InvCDF(0, 1, SplitMix64.NextUniform(ref state));
                trajectories.Place(lane, root.M11 * first, root.M21 * first + root.M22 * second);
            }

            if (Observe(trajectories, protocol, rounds.Intervals, observe, cancellation) is null) return null;
        }

        return trajectories.Events;
    }

    /// <summary>The way out of thermal equilibrium, for a protocol that has no steady state.</summary>
    public static Trace FromEquilibrium(Apparatus apparatus, Protocol protocol, ulong noise)
    {
        using var trajectories = new Trajectories(apparatus, protocol, noise);
        var trace = new Trace(apparatus);
        Observe(trajectories, protocol, trace.Length, (before, _) => trace.Add(before), CancellationToken.None);
        return trace;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long? Observe(
        Trajectories trajectories, Protocol protocol, long intervals, Action<EventSnapshot, EventSnapshot> observe,
        CancellationToken cancellation)
    {
        var before = new EventSnapshot(protocol.Shape.Inputs.Count, trajectories.PlantSize);
        var now = new EventSnapshot(protocol.Shape.Inputs.Count, trajectories.PlantSize);
        for (long seen = 0; seen <= intervals; seen++)
        {
            int t = (int)(seen % Trajectories.Block);
            if (t == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                trajectories.Advance();
                if (trajectories.Diverged) return null;
            }

            for (int place = 0; place < now.State.Length; place++) trajectories.State(t, place).CopyTo(now.State[place]);
            trajectories.Trap(t + 1).CopyTo(now.Trap);
            for (int input = 0; input < now.Readings.Length; input++) trajectories.Reading(t, input).CopyTo(now.Readings[input]);
            if (seen > 0) observe(before, now);
            (before, now) = (now, before);
        }

        return trajectories.Events;
    }
}
