using System.Globalization;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>
/// All that a checkpoint must share with a library's search. Its text is part of the stored format: ten values in a fixed order, and then
/// NAME=VALUE for each that older checkpoints may lack.
/// </summary>
internal sealed class SearchIdentity
{
    private const int Unnamed = 10;
    private const int StartScore = 1;
    private const string ProbesPrefix = "probes=";

    private readonly List<Part> parts;
    private readonly double[] scores;

    /// <param name="space">The start and its dimension.</param>
    /// <param name="settings">The user's settings.</param>
    /// <param name="options">The user's options.</param>
    /// <param name="constraints">The objective's.</param>
    /// <param name="scores">The answer to the <see cref="ObjectiveProbe"/>.</param>
    public SearchIdentity(
        SearchSpace space, SearchSettings settings, SearchOptions options, IReadOnlyList<Constraint> constraints, double[] scores)
    {
        this.scores = scores;
        IEnumerable<double> kinds = constraints.SelectMany(constraint => new[] { constraint.IsEquation ? 1 : 0, constraint.Tolerance });
        parts =
        [
            new("the objective's Dimension", Text(space.Dimension)),
            new("the objective's score of Start", Text(scores[0])),
            new(nameof(options.Start), Hash(space.Start), IsHash: true),
            new(nameof(options.Samples), Text(options.Samples)),
            new(nameof(settings.Seed), Text(settings.Seed)),
            new(nameof(settings.Algorithm), Text(settings.Algorithm)),
            new(nameof(settings.Population), Text(settings.Population)),
            new(nameof(settings.Parents), Text(settings.Parents)),
            new(nameof(settings.Mutation), Text(settings.Mutation)),
            new(nameof(settings.Adapt), Text(settings.Adapt)),
            new(nameof(settings.FullCovariance), settings.FullCovariance?.ToString(), "full="),
            new(nameof(options.Scales), Hash(options.Scales), "scales=", IsHash: true),
            new(nameof(options.LowerBounds), Hash(options.LowerBounds), "lower=", IsHash: true),
            new(nameof(options.UpperBounds), Hash(options.UpperBounds), "upper=", IsHash: true),
            new(nameof(options.Integers), space.Integers.Count > 0 ? string.Join(',', space.Integers) : null, "integers="),
            new(nameof(options.Noisy), options.Noisy ? null : bool.FalseString, "noisy="),
            new(nameof(options.Expensive), settings.IsExpensive ? bool.TrueString : null, "expensive="),
            new("one of Constraints, Equations and Tolerance", constraints.Count > 0 ? Hash(kinds) : null, "constraints=", IsHash: true),
        ];
    }

    /// <summary>The message that refuses a folder because the objective gives another score.</summary>
    public static string OtherObjective(string folder, string where, double stored, double present)
    {
        bool isRounding = Math.Abs(present - stored) <= 1e-12 * Math.Abs(stored);
        string cure = isRounding
            ? "So small a difference comes from rounding, as on another system or with a sum in another order. Use the system and the code"
            : "Restore the code, the constants and the data";
        return $"The checkpoints in {folder} belong to an objective with other scores: {where} was {Text(stored)}, and is now " +
            $"{Text(present)}. {cure} that wrote them, or start in a new folder.";
    }

    /// <summary>Why checkpoints with the stored identity do not belong to this search, or null if they do.</summary>
    public string? Objection(string stored, string folder)
    {
        string[] words = stored.Split(' ');
        if (words.Length < Unnamed || !int.TryParse(words[0], CultureInfo.InvariantCulture, out _))
            return $"The checkpoints in {folder} were not written by a search of this library. Choose another folder.";

        // The settings come first, because they move the points that are scored.
        string[] changes = [.. parts.Index().Where(part => part.Index != StartScore)
            .Select(part => part.Item.ChangeFrom(part.Index < Unnamed ? words[part.Index] : Named(words, part.Item.Prefix)))
            .OfType<string>()];
        if (changes.Length > 0)
        {
            return $"The checkpoints in {folder} belong to a search with other settings: {string.Join("; ", changes)}. " +
                "Restore the settings, or start in a new folder.";
        }

        string[] storedScores = [words[StartScore], .. Named(words, ProbesPrefix)?.Split(',') ?? []];
        foreach ((int point, string text) in storedScores.Index())
        {
            // A point without a score may have met a passing fault, which must not bar the folder for good.
            double score = double.Parse(text, CultureInfo.InvariantCulture);
            if (score.Equals(scores[point]) || (point > 0 && double.IsNaN(score))) continue;
            return OtherObjective(folder, point == 0 ? "its score of Start" : "its score of a test point near Start", score, scores[point]);
        }

        return null;
    }

    public override string ToString()
    {
        IEnumerable<string> words = parts.Where(part => part.Value is not null).Select(part => part.Prefix + part.Value);
        return $"{string.Join(' ', words)} {ProbesPrefix}{string.Join(',', scores.Skip(1).Select(Text))}";
    }

    private static string? Named(string[] words, string prefix) =>
        Array.Find(words, word => word.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..];

    private static string Text<T>(T value) => string.Create(CultureInfo.InvariantCulture, $"{value}");

    private static string? Hash(IEnumerable<double>? numbers) => numbers is null ? null
        : Text(numbers.Aggregate(0UL, (key, number) => NoiseKey.Derive(key, BitConverter.DoubleToUInt64Bits(number))));

    /// <summary>One value of the identity, which is null if the user has not set it.</summary>
    private sealed record Part(string Name, string? Value, string Prefix = "", bool IsHash = false)
    {
        public string? ChangeFrom(string? stored)
        {
            if (stored == Value) return null;
            return IsHash ? $"{Name} has changed" : $"{Name} was {stored ?? "not set"}, and is now {Value ?? "not set"}";
        }
    }
}
