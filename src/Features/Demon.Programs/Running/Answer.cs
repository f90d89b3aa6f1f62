using System.Globalization;
using System.Text.RegularExpressions;
using Demon.Cluster.Calls;

namespace Demon.Programs.Running;

/// <summary>Reads the line with which a program answers.</summary>
internal static partial class Answer
{
    /// <exception cref="CallFailedException">The program printed no line with a finite number for each output.</exception>
    public static void Read(PrintedText printed, IReadOnlyList<string> outputs, Span<double> numbers)
    {
        if (printed.Lines == 0) throw Failure("printed no answer. It must print a line of numbers on its standard output.", printed);

        string line = printed.LastLine;
        string[] words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        CallFailedException Fault(string fault) => Failure($"answered \"{Spelling.Excerpt(line)}\", {fault}", printed);
        foreach ((int i, string word) in words.Index())
        {
            double number = NumberIn(word) ?? throw Fault(
                "which is not a line of numbers. Use decimal points and spaces, and start other lines with # or print them as errors.");
            if (!double.IsFinite(number)) throw Fault("which is not finite.");
            if (i < numbers.Length) numbers[i] = number;
        }

        if (words.Length == outputs.Count) return;
        throw Fault(
            $"which has {words.Length} {(words.Length == 1 ? "number" : "numbers")}, and program.outputs names {outputs.Count}: " +
            $"{string.Join(", ", outputs)}. Print one number for each output, or change that list.");
    }

    /// <param name="what">Completes "The program ".</param>
    /// <param name="printed">Has the end of its error output.</param>
    public static CallFailedException Failure(string what, PrintedText printed) =>
        new($"The program {what}" + (printed.EndOfErrors is { Length: > 0 } errors ? $" Its error output ends:\n{errors}" : ""));

    private static double? NumberIn(string word)
    {
        if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)) return number;
        if (word.TrimStart('+', '-').Equals("inf", StringComparison.OrdinalIgnoreCase)) return double.PositiveInfinity;
        string plain = FortranExponent().Replace(word, "e");
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out number) ? number : null;
    }

    /// <summary>Fortran writes 1.5D+03, and with three digits in the exponent 1.5-100.</summary>
    [GeneratedRegex(@"(?<=[0-9.])[dD]|(?<=\.[0-9]+)(?=[-+][0-9]{3}$)")]
    private static partial Regex FortranExponent();
}
