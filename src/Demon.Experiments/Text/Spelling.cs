namespace Demon.Experiments.Text;

/// <summary>Finds the word that the user probably meant.</summary>
internal static class Spelling
{
    /// <summary>The nearest of the words, if it is near enough to be a slip of the fingers or an abbreviation.</summary>
    public static string? Nearest(string typed, IEnumerable<string> words) => typed.Length > 100 ? null : words
        .Select(word => (word, distance: Distance(typed.ToLowerInvariant(), word)))
        .Where(near => near.distance <= Math.Max(1, typed.Length / 3)
            || (typed.Length >= 3 && near.word.Contains(typed, StringComparison.OrdinalIgnoreCase)))
        .OrderBy(near => near.distance)
        .Select(near => near.word)
        .FirstOrDefault();

    /// <summary>A sentence that suggests the nearest of the words, or else lists them.</summary>
    public static string Suggest(string typed, IReadOnlyCollection<string> words) =>
        Nearest(typed, words) is { } word ? $"Did you mean {word}?" : $"The choices are {string.Join(", ", words)}.";

    /// <summary>The user's text, cut to a length that suits a message.</summary>
    public static string Excerpt(string text) => text.Length <= 60 ? text : text[..57] + "...";

    /// <summary>Insertions, deletions, substitutions and swaps of neighbours (optimal string alignment).</summary>
    private static int Distance(string a, string b)
    {
        int[,] d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }

        return d[a.Length, b.Length];
    }
}
