using Demon.Evolution.Optimisers;
using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>Seeks the wells that settled states have missed. Each is thrown far away, and slides down the forces there.</summary>
internal sealed class FarWells
{
    // The throws cover these distances evenly in their logarithm.
    private const double NearestThrow = 4;
    private const double FarthestThrow = 1e4;

    private const int Slides = 100;
    private const int PointsOnPath = 64;

    // A well whose bottom lies this many times the temperature above a settled state is empty.
    private const double Empty = 20;

    private readonly int[] rows;
    private readonly double[] controls;
    private readonly double temperature;
    private readonly Interpreter energy;
    private readonly Interpreter slopes;
    private readonly Interpreter forces;

    public FarWells(Equations equations)
    {
        Equation[] free = [.. equations.Moving.Where(equation => equation.Coordinate is { Start: null, Period: null })];
        rows = [.. free.Select(equation => equation.Row)];
        controls = equations.Task.StartValues();
        temperature = new Interpreter([.. free.Select(equation => equation.Temperature)]).All([], controls).DefaultIfEmpty().Max();
        energy = new Interpreter(equations.Energy);
        slopes = new Interpreter([.. free.Select(equation => equation.Slope)]);
        forces = new Interpreter([.. free.Select(equation => equation.Force)]);
    }

    /// <summary>Gives states at the bottoms of such wells, in any number.</summary>
    public double[][] MissedBy(double[][] settled)
    {
        if (rows.Length == 0) return [];
        var random = new NormalStream(2);
        (int Row, double Least, double Most)[] ranges =
            [.. rows.Select(row => (row, settled.Min(state => state[row]), settled.Max(state => state[row])))];
        bool IsOutside(double[] state) => ranges.Any(range => state[range.Row] < range.Least || state[range.Row] > range.Most);
        double[] Nearest(double[] to) => settled.MinBy(state => rows.Sum(row => (state[row] - to[row]) * (state[row] - to[row])))!;
        return
        [
            .. settled.Select((state, i) => Bottom(state, Direction(i, random), Distance((double)i / settled.Length)))
                .Where(bottom => rows.All(row => Math.Abs(bottom[row]) < Equilibrium.Reach) && IsOutside(bottom))
                .Where(bottom => IsFilledWell(Nearest(bottom), bottom)),
        ];
    }

    private static double Distance(double share) => NearestThrow * PortableMath.Power(FarthestThrow / NearestThrow, share);

    /// <summary>The throws go in turn along one coordinate, along all alike as a bound cluster moves, and anywhere.</summary>
    private double[] Direction(int index, NormalStream random)
    {
        double shared = random.Next();
        return (index % 3) switch
        {
            0 => [.. rows.Select((_, i) => i == index / 3 % rows.Length ? shared : 0)],
            1 => [.. rows.Select(_ => shared)],
            _ => [.. rows.Select(_ => random.Next())],
        };
    }

    /// <summary>Each coordinate has a stride of its own, which halves when its force turns. So no stiffness or unit matters.</summary>
    private double[] Bottom(double[] from, double[] direction, double distance)
    {
        double[] state = [.. from];
        foreach ((int i, int row) in rows.Index()) state[row] += distance * direction[i];
        double[] strides = [.. rows.Select(_ => distance / Slides)];
        double[] earlier = new double[rows.Length];
        for (int slide = 0; slide < Slides; slide++)
        {
            double[] now = slopes.All(state, controls);
            for (int i = 0; i < rows.Length; i++)
            {
                strides[i] *= now[i] * earlier[i] < 0 ? 0.5 : 1.2;
                state[rows[i]] -= now[i] > 0 ? strides[i] : now[i] < 0 ? -strides[i] : 0;
            }

            earlier = now;
        }

        return state;
    }

    /// <summary>The work along the straight path to such a well ends low enough, and falls there from a barrier.</summary>
    private bool IsFilledWell(double[] from, double[] bottom)
    {
        double[] At(double point) => [.. from.Zip(bottom, (a, b) => a + (b - a) * point / PointsOnPath)];
        (double pushed, double height, double highest) = (0, 0, 0);
        for (int point = 1; point <= PointsOnPath; point++)
        {
            pushed += forces.All(At(point - 0.5), controls).Zip(rows, (force, row) => force * (bottom[row] - from[row])).Sum();
            height = energy.At(At(point), controls) - energy.At(from, controls) - pushed / PointsOnPath;
            if (height > highest) highest = height;
        }

        return height < Empty * temperature && highest > Math.Max(height, 0) + temperature;
    }
}
