using Demon.Experiments;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Physics.Formulas;

namespace Demon.Goals;

/// <summary>Shows a mistake in a setting's formula at its column, with what was probably meant.</summary>
internal static class FormulaSetting
{
    // A message shows so many characters of a formula on either side of a mistake.
    private const int Context = 50;

    /// <exception cref="BadInputException">The formula has a mistake.</exception>
    public static T Parse<T>(Setting setting, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (FormulaException mistake)
        {
            string text = string.Concat(setting.Text().Select(c => char.IsControl(c) ? ' ' : c));
            int place = Math.Min(mistake.Column - 1, text.Length);
            int from = Math.Max(0, place - Context);
            string shown = text[from..Math.Min(text.Length, place + Context)];
            string pointer = new string(' ', place - from) + "^";
            throw setting.Refusal(
                $"has a mistake at column {mistake.Column}. {mistake.Message}{Suggestion(mistake)}\n  {shown}\n  {pointer}");
        }
    }

    private static string Suggestion(FormulaException mistake)
    {
        if (mistake.UnknownName is not { } name) return "";
        IReadOnlyList<string> known = mistake.KnownNames;
        bool Is(string part) => known.Contains(part, StringComparer.OrdinalIgnoreCase);
        int split = Enumerable.Range(1, name.Length - 1).FirstOrDefault(length => Is(name[..length]) && Is(name[length..]));
        if (split > 0 && name[..split] != name[split..]) return $" Did you mean {name[..split]}*{name[split..]}?";

        string? nearest = Spelling.Nearest(name, known.Select(word => word.ToLowerInvariant()).OrderBy(word => word is "x" or "v"));
        if (nearest is null) return $" The choices are {string.Join(", ", known)}.";
        return $" Did you mean {known.First(word => word.Equals(nearest, StringComparison.OrdinalIgnoreCase))}?";
    }
}
