using System.Text.RegularExpressions;

namespace Demon.Experiments.Settings;

/// <summary>Makes TOML of text that was pasted from a page or a word processor. What stands inside a string stays as typed.</summary>
internal static partial class Typography
{
    public static string Straighten(string toml) => Token().Replace(toml, token => token switch
    {
        _ when token.Groups["kept"].Success => token.Value,
        _ when token.Groups["quoted"] is { Success: true } quoted => $"\"{quoted.Value}\"",
        { Value: "−" } => "-",
        _ => " ",
    });

    /// <summary>A comment or one of TOML's four kinds of string; a string in curly quotes; a minus sign or a no-break space.</summary>
    [GeneratedRegex(""""
        (?<kept> \#.* | """ (?>\\[\s\S]|[^\\])*? "{3,5} | ''' [\s\S]*? '{3,5} | " (?>\\.|[^"\\\n])* " | ' [^'\n]* ' )
        | ["“”„] (?<quoted> (?>\\.|[^"“”\\\n])* ) ["“”]
        | [−\u00A0\u202F]
        """", RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Token();
}
