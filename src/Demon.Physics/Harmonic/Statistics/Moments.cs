using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;

namespace Demon.Physics.Harmonic.Statistics;

/// <summary>The mean of each <see cref="Moment"/> over some events.</summary>
internal readonly record struct Moments(
    double YY, double YV, double VV, double XX, double TrapSquared, double Work, double WorkSquared, double Cost = 0, double Kinetic = 0)
{
    /// <summary>The means over neighbouring lanes, each of which has tallied so many intervals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments Mean(Ensemble ensemble, int firstLane, int lanes, long intervals)
    {
        return new Moments(
            Of(Moment.YY), Of(Moment.YV), Of(Moment.VV), Of(Moment.XX), Of(Moment.TrapSquared), Of(Moment.Work), Of(Moment.WorkSquared),
            Of(Moment.Cost), Of(Moment.Kinetic));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Of(Moment moment)
        {
            double total = 0;
            foreach (double sum in ensemble.Sum(moment).Slice(firstLane, lanes)) total += sum;
            return total / (lanes * intervals);
        }
    }

    /// <summary>The means of a trajectory's second half less those of its first, where these are the means of the whole.</summary>
    public Moments ChangeSince(Moments firstHalf) => new(
        2 * (YY - firstHalf.YY),
        2 * (YV - firstHalf.YV),
        2 * (VV - firstHalf.VV),
        2 * (XX - firstHalf.XX),
        2 * (TrapSquared - firstHalf.TrapSquared),
        2 * (Work - firstHalf.Work),
        2 * (WorkSquared - firstHalf.WorkSquared),
        2 * (Cost - firstHalf.Cost),
        2 * (Kinetic - firstHalf.Kinetic));
}
