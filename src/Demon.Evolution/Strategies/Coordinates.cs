using System.Runtime.CompilerServices;
using Demon.Evolution.Optimisers;

namespace Demon.Evolution.Strategies;

/// <summary>
/// Turns an optimiser's point u into a genome: origin + scales × u, folded into the bounds, and rounded where it must be whole. The point
/// has an element for each parameter that may move, or for the leading ones alone, and its leading part is first multiplied by a basis.
/// </summary>
internal sealed class Coordinates
{
    // The share of the way that one call of Centre goes.
    private const double Centring = 0.2;

    private readonly int leading;
    private readonly int[] integers;
    private readonly Bounds? bounds;
    private readonly double[] scales;
    private readonly int[] moving;
    private readonly double[] origin;

    // Column after column.
    private readonly double[] basis;

    public Coordinates(SearchSpace space, double mutation)
    {
        leading = space.Leading;
        integers = [.. space.Integers];
        bounds = space.Bounds?.WithoutMargins(integers);

        // Mutations much wider than the box would fold into pure chance.
        scales = bounds is null ? space.Scales : [.. space.Scales.Select((scale, i) => Math.Min(scale, bounds.Width(i) / 3 / mutation))];
        moving = [.. Enumerable.Range(0, space.Dimension).Where(i => i < leading || scales[i] != 0)];
        WidestMutation = moving.Select(i => (bounds?.Width(i) ?? double.PositiveInfinity) / 5 / scales[i]).DefaultIfEmpty().Max();
        origin = new double[space.Dimension];
        basis = new double[leading * leading];
        for (int i = 0; i < leading; i++) basis[i * leading + i] = 1;
        MoveTo(space.Start);
    }

    /// <summary>How many parameters may move.</summary>
    public int Moving => moving.Length;

    /// <summary>The mutation at which every parameter's steps span a fifth of its bounds. Wider ones would learn nothing.</summary>
    public double WidestMutation { get; }

    public double[] Origin => Genome([.. origin]);

    /// <summary>The part of a shape that concerns the parameters that may move.</summary>
    public MutationShape OfMoving(MutationShape shape) =>
        new(Array.ConvertAll(moving, i => shape.Sizes[i]), Array.ConvertAll(moving, i => shape.Correlations[i]));

    /// <summary>Adds a step to one parameter of all later genomes, before they are folded.</summary>
    public void Shift((int Parameter, int Step) move) => origin[move.Parameter] += move.Step;

    /// <summary>
    /// Moves the origin so that a point's integers lie nearer to whole numbers. Where their rounding changes, even the smallest
    /// mutations would cause jumps in the score.
    /// </summary>
    public void Centre(ReadOnlySpan<double> point)
    {
        double[] unbounded = new double[origin.Length];
        PlaceUnbounded(point, unbounded);
        foreach (int i in integers) origin[i] += Centring * (Math.Round(unbounded[i]) - unbounded[i]);
    }

    /// <summary>The genome that a point would give after that <see cref="Shift"/>.</summary>
    public void PlaceShifted(ReadOnlySpan<double> point, (int Parameter, int Step) move, Span<double> genome)
    {
        PlaceUnbounded(point, genome);
        genome[move.Parameter] += move.Step;
        Fold(genome);
    }

    public void MoveTo(double[] genome)
    {
        for (int i = 0; i < origin.Length; i++) origin[i] = bounds is null ? genome[i] : bounds.Unfold(i, genome[i]);
    }

    /// <summary>Moves the origin to where an optimiser of the leading parameters stands, and takes its mutations as the basis.</summary>
    public void Adopt(IOptimiser optimiser, double mutation)
    {
        double[] reached = new double[origin.Length];
        PlaceUnbounded(optimiser.Finalists().AsSpan(0, leading), reached);
        reached.CopyTo(origin, 0);

        double[] axis = new double[leading];
        for (int j = 0; j < leading; j++)
        {
            Array.Clear(axis);
            axis[j] = 1 / mutation;
            optimiser.Shape(axis, basis.AsSpan(j * leading, leading));
        }
    }

    /// <summary>Fills <paramref name="genomes"/> from as many points, which must lie elsewhere in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(ReadOnlySpan<double> points, Span<double> genomes)
    {
        int count = genomes.Length / origin.Length;
        int length = points.Length / count;
        for (int k = 0; k < count; k++)
        {
            Span<double> genome = genomes.Slice(k * origin.Length, origin.Length);
            PlaceUnbounded(points.Slice(k * length, length), genome);
            Fold(genome);
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(origin);
        writer.WriteNumbers(basis);
    }

    public void Load(BinaryReader reader)
    {
        reader.ReadNumbers(origin);
        reader.ReadNumbers(basis);
    }

    private double[] Genome(double[] unbounded)
    {
        Fold(unbounded);
        return unbounded;
    }

    private void Fold(Span<double> genome)
    {
        for (int i = 0; i < genome.Length && bounds is not null; i++) genome[i] = bounds.Fold(i, genome[i]);
        foreach (int i in integers) genome[i] = Arithmetic.Whole(genome[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceUnbounded(ReadOnlySpan<double> point, Span<double> genome)
    {
        genome.Clear();
        for (int j = 0; j < leading; j++) Arithmetic.AddScaled(genome[..leading], point[j], basis.AsSpan(j * leading));
        for (int j = leading; j < point.Length; j++) genome[moving[j]] = point[j];
        for (int i = 0; i < genome.Length; i++) genome[i] = origin[i] + scales[i] * genome[i];
    }
}
