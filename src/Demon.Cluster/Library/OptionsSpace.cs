using System.Globalization;
using Demon.Evolution;

namespace Demon.Cluster.Library;

/// <summary>The start, the scales and the bounds of <see cref="SearchOptions"/>, checked and made into a search space.</summary>
internal static class OptionsSpace
{
    /// <exception cref="ArgumentException">They have the wrong length, or contradict each other.</exception>
    public static SearchSpace Of(SearchOptions options, int dimension, double mutation)
    {
        double[] Numbers(IReadOnlyList<double>? given, string name, double otherwise)
        {
            if (given is null) return [.. Enumerable.Repeat(otherwise, dimension)];
            if (given.Count != dimension) throw Fault($"{name} has {given.Count} numbers, and the objective {dimension} parameters.");
            return [.. given];
        }

        double[] start = Numbers(options.Start, nameof(options.Start), 0);
        double[] scales = Numbers(options.Scales, nameof(options.Scales), 1);
        double[] lower = Numbers(options.LowerBounds, nameof(options.LowerBounds), double.NegativeInfinity);
        double[] upper = Numbers(options.UpperBounds, nameof(options.UpperBounds), double.PositiveInfinity);
        for (int i = 0; i < dimension; i++)
        {
            if (!double.IsFinite(start[i])) throw Fault($"Start must hold finite numbers, and Start[{i}] is {start[i]}.");
            if (!double.IsFinite(scales[i]) || scales[i] <= 0)
                throw Fault($"Scales must hold positive numbers, and Scales[{i}] is {scales[i]}. Equal bounds hold a parameter still.");

            bool hasRoom = lower[i] <= upper[i] && lower[i] < double.PositiveInfinity && upper[i] > double.NegativeInfinity;
            if (!hasRoom) throw Fault($"No number lies between LowerBounds[{i}], {lower[i]}, and UpperBounds[{i}], {upper[i]}.");

            if (options.Start is null) start[i] = Math.Clamp(0, lower[i], upper[i]);
            if (start[i] < lower[i] || start[i] > upper[i])
                throw Fault($"Start[{i}] is {start[i]}, outside its bounds of {lower[i]} and {upper[i]}.");
        }

        if (lower.SequenceEqual(upper)) throw Fault($"LowerBounds equals UpperBounds, which leaves nothing to search.");
        int[] integers = [.. (options.Integers ?? []).Distinct().Order()];
        foreach (int i in integers)
        {
            if (i < 0 || i >= dimension) throw Fault($"Integers holds {i}, and the parameters have the indices 0 to {dimension - 1}.");
            if (new[] { start[i], lower[i], upper[i] }.Any(number => number != Math.Round(number)))
                throw Fault($"Parameter {i} is among the Integers, so its Start and its bounds must be whole numbers.");
        }

        var space = new SearchSpace(start, scales) { Integers = integers };
        if (options.LowerBounds is null && options.UpperBounds is null) return space;
        return space with { Bounds = new Bounds(lower, upper, Array.ConvertAll(scales, scale => scale * mutation)) };
    }

    private static ArgumentException Fault(FormattableString message) => new(message.ToString(CultureInfo.InvariantCulture));
}
