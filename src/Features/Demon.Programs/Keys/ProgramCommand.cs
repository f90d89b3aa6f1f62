using System.Text.RegularExpressions;

namespace Demon.Programs.Keys;

/// <summary>How a program is called, and what its questions and answers hold. A question is the values, and then a seed.</summary>
/// <param name="Words">The program and its arguments. There are none in a protocol.json that has left its run.</param>
/// <param name="Folder">The full path of the folder in which it runs.</param>
/// <param name="AnswersLines">Whether one process answers many questions.</param>
/// <param name="Parameters">In the order of the file.</param>
/// <param name="Outputs">The names of an answer's numbers.</param>
internal sealed partial record ProgramCommand(
    IReadOnlyList<string> Words, string Folder, bool AnswersLines, IReadOnlyList<Parameter> Parameters, IReadOnlyList<string> Outputs)
{
    public const string Seed = "seed";
    public const string Scratch = "scratch";

    private const UnixFileMode Executable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    // The numbers of a question that each placeholder stands for.
    private readonly Dictionary<string, Range> places = PlacesOf(Parameters);

    public bool NeedsScratch { get; } = Words.Any(word => word.Contains($"{{{Scratch}}}", StringComparison.Ordinal));

    public string Layout =>
        $"{string.Join(' ', Parameters.Select(one => one.IsVector ? $"{one.Name}[{one.Size}]" : one.Name))} -> {string.Join(' ', Outputs)}";

    /// <summary>The names in braces in the arguments, and whether each is replaced.</summary>
    public IEnumerable<(string Name, bool IsKnown)> Placeholders => Words.Skip(1).SelectMany(word => Placeholder().Matches(word))
        .Select(match => match.Groups[1].Value).Select(name => (name, name == Scratch || places.ContainsKey(name)));

    public static string LineOf(ReadOnlySpan<double> question) => string.Join(' ', Texts(question));

    /// <summary>A vector that is a whole word becomes a word for each element. Within a word, commas part them.</summary>
    public List<string> Arguments(ReadOnlySpan<double> question, string? scratch)
    {
        string[] values = Texts(question);
        string Replacement(Match match) => match.Groups[1].Value switch
        {
            Scratch => scratch!,
            var name when places.TryGetValue(name, out Range place) => string.Join(',', values[place]),
            _ => match.Value,
        };

        List<string> arguments = [];
        foreach (string word in Words.Skip(1))
        {
            if (word is ['{', .. var name, '}'] && places.TryGetValue(name, out Range place)) arguments.AddRange(values[place]);
            else arguments.Add(Placeholder().Replace(word, Replacement));
        }

        return arguments;
    }

    /// <summary>A line for the user's shell that asks the same question.</summary>
    public string ByHand(double[] question)
    {
        const string Mark = "SCRATCH-FOLDER";
        static string Quoted(string word) => PlainWord().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''")}'";
        string call = string.Join(' ', Arguments(question, Mark).Prepend(Words[0]).Select(Quoted));
        string scratch = NeedsScratch ? "scratch=$(mktemp -d) && " : "";
        string[] parts = call.Split(Mark);
        call = parts.Aggregate((before, after) => before + (IsInQuotes(before) ? "'\"$scratch\"'" : "\"$scratch\"") + after);
        return $"cd {Quoted(Folder)} && {scratch}echo '{LineOf(question)}' | {call}";

        static bool IsInQuotes(string start) => start.Replace(@"\'", "").Count(letter => letter == '\'') % 2 == 1;
    }

    /// <summary>The program's full path. A name without a slash is looked for on the PATH.</summary>
    /// <exception cref="BadInputException">It is missing, or cannot be run.</exception>
    public string FindExecutable()
    {
        if (OperatingSystem.IsWindows()) throw new BadInputException("A [program] runs on Linux and macOS. On Windows, use WSL.");
        if (Words is not [var name, ..])
            throw new BadInputException("program.command is missing. In a TOML file, write command = [\"python3\", \"model.py\"].");
        if (!Directory.Exists(Folder))
            throw new BadInputException($"The program runs in {Folder}, and there is no such folder. Add --set program.folder=FOLDER.");

        string[] folders = name.Contains('/') ? [""] : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':');
        string[] found = [.. folders.Select(folder => Path.Combine(Folder, folder, name)).Where(File.Exists)];
        foreach (string path in found)
        {
            if ((File.GetUnixFileMode(path) & Executable) != 0) return Path.GetFullPath(path);
        }

        throw new BadInputException($"program.command names {name}, which {WhyNot(name, found)}");
    }

    private static string[] Texts(ReadOnlySpan<double> numbers) => Array.ConvertAll(numbers.ToArray(), NumberText.Exact);

    private static Dictionary<string, Range> PlacesOf(IReadOnlyList<Parameter> parameters)
    {
        Dictionary<string, Range> places = new() { [Seed] = ^1.. };
        int first = 0;
        foreach (Parameter parameter in parameters)
        {
            places[parameter.Name] = first..(first + parameter.Size);
            foreach (Element element in parameter.Elements) places[element.Name] = first..++first;
        }

        return places;
    }

    [GeneratedRegex(@"\{(\w+(?:\[[0-9]+\])?)\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"\A[\w./:,+=-]+\z")]
    private static partial Regex PlainWord();

    private string WhyNot(string name, string[] found)
    {
        if (found is [var path, ..])
            return $"is not executable. Run chmod +x {Path.GetFullPath(path)}, or name its interpreter first: [\"python3\", \"{name}\"].";
        if (name.Contains(' '))
            return "does not exist. No shell splits the command, so write a list of words: [\"python3\", \"model.py\"].";
        if (name.Contains('/')) return $"does not exist in {Folder}. Build it first, or correct the path.";
        return File.Exists(Path.Combine(Folder, name))
            ? $"is not on the PATH. For the file in {Folder}, write \"./{name}\"."
            : "is not on the PATH. Install it, or give its full path.";
    }
}
