using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>Tabulates the Boltzmann distribution of x at fixed controls, on a fine grid.</summary>
internal sealed class Equilibrium
{
    /// <summary>A particle may be this far from the origin, in σ. One beyond this has escaped.</summary>
    public const double Reach = 1e6;

    /// <summary>Where the energy is this many kT above its least, no particle is ever found.</summary>
    private const double Forbidden = 30;

    private const int Cells = 8192;
    private const int MostZooms = 8;

    // Each takes milliseconds to compute and holds about 100 kB, and the points of a sweep share most. So the recent ones are kept.
    private const int MostKept = 256;
    private static readonly ConcurrentDictionary<(string Formula, string Controls, double Temperature), Equilibrium?> Kept = new();

    private readonly double left;
    private readonly double width;

    // These hold the probability to the left of each cell, and the cell in which each of as many equal shares of it begins.
    private readonly double[] cumulative = new double[Cells + 1];
    private readonly int[] firstCells = new int[Cells];

    private Equilibrium(Potential potential, double[] controls, double temperature, double[] positions, double[] energies)
    {
        width = positions[1] - positions[0];
        left = positions[0] - width / 2;
        double least = energies.Min();
        double[] weights = Array.ConvertAll(energies, energy => PortableMath.Exp(least - energy));
        double total = weights.Sum();
        FreeEnergy = least - PortableMath.Log(total * width);
        for (int cell = 0; cell < Cells; cell++)
        {
            double probability = weights[cell] / total;
            cumulative[cell + 1] = cumulative[cell] + probability;
            MeanSquare += probability * positions[cell] * positions[cell];
            double slope = probability > 0 ? potential.Slope(positions[cell], controls) : 0;
            if (double.IsFinite(slope)) Stiffness += probability * slope * slope / temperature;
        }

        cumulative[Cells] = double.PositiveInfinity;
        for (int share = 0, cell = 0; share < Cells; share++)
        {
            while (cumulative[cell + 1] <= (double)share / Cells) cell++;
            firstCells[share] = cell;
        }

        cumulative[Cells] = Math.Max(1, cumulative[Cells - 1]);
    }

    /// <summary>−ln ∫ exp(−U) dx.</summary>
    public double FreeEnergy { get; }

    public double MeanSquare { get; }

    /// <summary>It is the mean curvature of the potential, which equals the mean square of the force over the temperature.</summary>
    public double Stiffness { get; }

    /// <summary>
    /// Gives null if the potential does not hold the particle within <see cref="Reach"/>. Where it has no value, it is a wall. The
    /// temperature divides the energy, also in <see cref="FreeEnergy"/>.
    /// </summary>
    public static Equilibrium? Of(Potential potential, double[] controls, double temperature = 1)
    {
        var key = (potential.Definition, string.Join(' ', controls.Select(BitConverter.DoubleToInt64Bits)), temperature);
        if (Kept.TryGetValue(key, out Equilibrium? known)) return known;
        if (Kept.Count >= MostKept) Kept.Clear();
        return Kept[key] = Compute(potential, controls, temperature);
    }

    private static Equilibrium? Compute(Potential potential, double[] controls, double temperature)
    {
        double[] positions = WholeLine();
        for (int zoom = 0; ; zoom++)
        {
            double[] energies = Array.ConvertAll(positions, x => potential.Energy(x, controls) / temperature);
            energies = Array.ConvertAll(energies, energy => double.IsNaN(energy) ? double.PositiveInfinity : energy);
            double least = energies.Min();
            if (!double.IsFinite(least)) return null;

            int first = Array.FindIndex(energies, energy => energy - least < Forbidden);
            int last = Array.FindLastIndex(energies, energy => energy - least < Forbidden);
            if (zoom == 0 && (first == 0 || last == Cells - 1)) return null;
            if (zoom > 0 && last - first > Cells / 2) return new Equilibrium(potential, controls, temperature, positions, energies);

            // A well that keeps narrowing has no bottom, as −1/|x| has none.
            if (zoom == MostZooms) return null;
            double from = positions[Math.Max(first - 1, 0)];
            double cell = (positions[Math.Min(last + 1, Cells - 1)] - from) / Cells;
            if (!(cell > 1e-13 * Math.Max(1, Math.Abs(from)))) return null;
            positions = [.. Enumerable.Range(0, Cells).Select(index => from + (index + 0.5) * cell)];
        }
    }

    /// <summary>Gives the x below which this share of the particles lies. The share is at least 0 and less than 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Quantile(double share)
    {
        int cell = firstCells[(int)(share * Cells)];
        while (cumulative[cell + 1] <= share) cell++;
        return left + width * (cell + (share - cumulative[cell]) / (cumulative[cell + 1] - cumulative[cell]));
    }

    /// <summary>Gives the probability density with which <see cref="Quantile"/> draws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Density(double x)
    {
        double cell = (x - left) / width;
        return cell is >= 0 and < Cells ? (cumulative[(int)cell + 1] - cumulative[(int)cell]) / width : 0;
    }

    /// <summary>Gives points from −Reach to Reach, each 0.5% farther out than the one before, and evenly spaced near the origin.</summary>
    private static double[] WholeLine()
    {
        const double Near = 1e-3;
        double growth = PortableMath.Exp(PortableMath.Log(Reach / Near) / (Cells / 2));
        double[] positions = new double[Cells];
        double factor = 1;
        for (int i = 0; i < Cells / 2; i++)
        {
            factor *= growth;
            positions[Cells / 2 + i] = Near * (factor - 1);
            positions[Cells / 2 - 1 - i] = -Near * (factor - 1);
        }

        return positions;
    }
}
