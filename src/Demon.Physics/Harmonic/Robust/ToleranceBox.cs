using System.Numerics;
using Demon.Physics.Kernel;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// Every apparatus that the real one may be: all within a tolerance, with any drive for a mode that states none. A point of the box has
/// a coordinate from −1 to 1 for each uncertain value, and the stated apparatus is at 0.
/// </summary>
internal sealed class ToleranceBox
{
    // A value on which the power depends smoothly is tried at its ends and its middle. A phase may be worst anywhere between.
    private static readonly double[] Coarse = [-1, 0, 1];

    // The steps between the levels that are tried: in radians of a mode's phase over the delay, and over one interval or one radian.
    private const double StepOfDelay = 0.3;
    private const double StepOfFrequency = 0.025;

    private readonly Apparatus stated;
    private readonly List<(Func<Apparatus, double, Apparatus> Turn, double[] Levels)> axes = [];

    public ToleranceBox(Apparatus stated, Tolerance? tolerance)
    {
        this.stated = stated;
        (double gain, double delay, double frequency, double quality) = tolerance ?? Tolerance.None;
        Add(gain, Coarse, (a, by) => a with { Gain = Math.Clamp(a.Gain * (1 + by), -Apparatus.MaxGain, Apparatus.MaxGain) });
        double[] delays = Fine(delay * stated.Step * stated.FastestResonance / StepOfDelay);
        Add(delay, delays, (a, by) => a with { Delay = Math.Clamp(a.Delay + by, 0, Apparatus.MaxDelay) });
        int[] further = [.. Enumerable.Range(0, stated.Modes.Items.Count)];
        foreach (int i in further.Where(i => stated.Modes.Items[i].Drive is null))
            Add(1, Coarse, (a, drive) => WithMode(a, i, mode => mode with { Drive = drive }));

        // The Euler scheme moves only the paper's oscillator.
        double[] LevelsFor(OscillatorMode mode) =>
            mode.Rings ? Fine(frequency * Math.Max(1, mode.Frequency * stated.Step) / StepOfFrequency) : Coarse;
        Add(frequency, LevelsFor(stated.AllModes[0]), (a, by) => a with { FrequencyFactor = 1 + by, EulerSubsteps = 0 });
        foreach (int i in further)
            Add(frequency, LevelsFor(stated.Modes.Items[i]), (a, by) => WithMode(a, i, mode => mode.Scaled(1 + by, 1)));
        Add(quality, Coarse, (a, by) => a with { QualityFactor = 1 + by, EulerSubsteps = 0 });
        foreach (int i in further) Add(quality, Coarse, (a, by) => WithMode(a, i, mode => mode.Scaled(1, 1 + by)));
    }

    /// <summary>It is 0 if nothing is uncertain.</summary>
    public int Dimension => axes.Count;

    /// <summary>The points that are tried in one pass along every axis.</summary>
    public int LengthOfPass => axes.Sum(axis => axis.Levels.Length - 1);

    public double[] Centre => new double[Dimension];

    public Apparatus At(double[] point) => axes.Zip(point).Aggregate(stated, (a, pair) => pair.First.Turn(a, pair.Second));

    public IReadOnlyList<double> LevelsOf(int axis) => axes[axis].Levels;

    /// <summary>
    /// At most 2^bits corners, in which the first few axes meet in every combination and each further one follows a product of those.
    /// </summary>
    public IEnumerable<double[]> Corners(int bits)
    {
        bits = Math.Min(bits, Dimension);
        if (bits == 0) return [Centre];
        uint[] patterns = [.. Enumerable.Range(1, (1 << bits) - 1).Select(pattern => (uint)pattern)
            .OrderBy(pattern => BitOperations.IsPow2(pattern) ? 0 : 1 + bits - BitOperations.PopCount(pattern))];
        double Side(int corner, int axis) => BitOperations.PopCount((uint)corner & patterns[axis % patterns.Length]) % 2 == 0 ? 1 : -1;
        return Enumerable.Range(0, 1 << bits).Select(corner => Enumerable.Range(0, Dimension).Select(axis => Side(corner, axis)).ToArray());
    }

    /// <summary>Points that are scattered over the inside and the faces, the same ones every time.</summary>
    public IEnumerable<double[]> Scattered(int count)
    {
        ulong state = 1;
        for (int i = 0; i < count; i++)
        {
            double[] point = Centre;
            for (int axis = 0; axis < Dimension; axis++) point[axis] = Math.Clamp(3 * SplitMix64.NextUniform(ref state) - 1.5, -1, 1);
            yield return point;
        }
    }

    /// <summary>Levels with about so many steps to either side.</summary>
    private static double[] Fine(double wanted)
    {
        int steps = (int)Math.Clamp(Math.Ceiling(wanted), 2, 32);
        return [.. Enumerable.Range(-steps, 2 * steps + 1).Select(step => (double)step / steps)];
    }

    private static Apparatus WithMode(Apparatus apparatus, int index, Func<OscillatorMode, OscillatorMode> change) =>
        apparatus with { Modes = new ModeList([.. apparatus.Modes.Items.Select((mode, i) => i == index ? change(mode) : mode)]) };

    private void Add(double reach, double[] levels, Func<Apparatus, double, Apparatus> turn)
    {
        if (reach > 0) axes.Add(((apparatus, coordinate) => turn(apparatus, reach * coordinate), levels));
    }
}
