using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;

namespace Demon.Trap.Analysis;

/// <summary>What one lane exchanges from just after one move to just after the next. Start and End hold H and H_c.</summary>
internal readonly record struct Balance(
    double Work, double CoolingWork, double Heat, double ExpectedHeat, (double H, double Hc) Start, (double H, double Hc) End);

/// <summary>The energies of <see cref="Energetics"/> for a plant with further modes or low-passes, summed over the modes.</summary>
internal sealed class PlantEnergy(LinearPlant plant)
{
    private readonly (Matrix Lever, double Recoil) workOfMove = plant.WorkOfMove();
    private readonly double[] rest = plant.Rest.Entries;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Balance Of(EventSnapshot before, EventSnapshot now, int lane)
    {
        double held = before.Trap[lane];
        Span<double> stretch = stackalloc double[rest.Length];
        for (int i = 0; i < rest.Length; i++) stretch[i] = before.State[i][lane] - rest[i] * held;

        double loss = 0;
        double force = 0;
        for (int i = 0; i < rest.Length; i++)
        {
            force += workOfMove.Lever[0, i] * stretch[i];
            for (int j = 0; j < rest.Length; j++) loss += stretch[i] * plant.Loss[i, j] * stretch[j];
        }

        (double H, double Hc) start = (Energy(before, lane, TrueTrap(before, lane)), Energy(before, lane, 0));
        (double H, double Hc) end = (Energy(now, lane, TrueTrap(now, lane)), Energy(now, lane, 0));

        // A slow actuator does its work during the interval, and an instant one at the move that ends it.
        double work = plant.Dynamics.Actuator is null ? Energy(now, lane, held) - end.H : (held - TrueTrap(before, lane)) * force;
        double heat = end.H - start.H + work;
        return new Balance(work, heat - (end.Hc - start.Hc), heat, plant.Supply - loss / 2, start, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TrueTrap(EventSnapshot at, int lane) => plant.Dynamics.Actuator is { } place ? at.State[place][lane] : at.Trap[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Energy(EventSnapshot at, int lane, double trap)
    {
        double sum = 0;
        for (int i = 0; i < plant.Dynamics.ThermalSize; i++)
        {
            double stretch = at.State[i][lane] - rest[i] * trap;
            sum += stretch * stretch;
        }

        return sum / 2;
    }
}
