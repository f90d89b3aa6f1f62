using Demon.Cluster.Calls;
using Demon.Physics.Formulas;

namespace Demon.Programs.Keys;

/// <summary>The keys of [program], and those that say how often a noisy one is called.</summary>
internal static class ProgramKeys
{
    public const string Section = "program";

    private const int MostOutputs = 256;
    private const int MostSamples = 100_000;

    public static readonly Key Command = Local("program.command", "the program and its arguments; no shell reads them");

    public static readonly Key Folder = Local("program.folder", "where it runs; by default the folder of this file");

    public static readonly Key Mode = Local("program.mode", "once: a process for each evaluation; lines: one for each thread");

    public static readonly Key Outputs = new("program.outputs", "the names of the numbers in its answer");

    public static readonly Key<double> TimeLimit = new(
        "program.time_limit", new KeyType<double>(ReadTime, seconds => double.IsFinite(seconds) ? seconds : null),
        double.PositiveInfinity, "seconds for one evaluation")
    {
        OnResume = OnResume.Changeable,
        Example = "\"10 min\"",
        MayBeNull = true,
    };

    public static readonly Key<bool> Noisy = new("program.noisy", KeyType.Truth, false, "whether its answer depends on the seed");

    public static readonly Key<int> SearchSamples =
        new("search.samples", KeyType.Count(1, MostSamples), 1, "evaluations of a noisy program for each genome");

    public static readonly Key<int> ResultSamples =
        new("simulation.samples", KeyType.Count(2, MostSamples), 32, "evaluations of a noisy program behind the result")
        {
            OnResume = OnResume.Changeable,
        };

    public static Key[] All => [Command, Folder, Mode, Outputs, TimeLimit, Noisy, SearchSamples, ResultSamples];

    /// <param name="settings">The file's, with others laid over them.</param>
    /// <param name="fileFolder">The folder of the file.</param>
    public static ProgramCommand ReadCommand(RawSettings settings, string fileFolder)
    {
        Setting anchor = settings.Settings.First(setting => setting.Key.Section == Section);
        string folder = Path.GetFullPath(Path.Combine(".", settings[Folder]?.FilePath() ?? fileFolder));
        bool answersLines = settings[Mode]?.Choice("once", "lines") == "lines";
        string[] outputs = settings[Outputs] is { } given ? [.. given.Items().Select(item => item.Text())] : ["score"];
        if (outputs.Length is 0 or > MostOutputs) throw settings[Outputs]!.Refusal($"must have from 1 to {MostOutputs} names.");

        List<Parameter> parameters = ParameterKeys.Read(settings, anchor);
        RequireNames([.. parameters.Select(parameter => parameter.Name), .. outputs], settings);
        var command = new ProgramCommand(WordsIn(settings[Command]), folder, answersLines, parameters, outputs);
        if (answersLines && command.Placeholders.FirstOrDefault(placeholder => placeholder.IsKnown).Name is { } name)
            throw settings[Command]!.Refusal($"has {{{name}}}, which is replaced only if program.mode is \"once\". Read the input.");
        return command;
    }

    public static IEnumerable<(Key Key, object? Value)> Write(ProgramCommand command) =>
    [
        (Command, command.Words.Count == 0 ? null : ProtocolKeys.List(command.Words)),
        (Folder, command.Folder),
        (Mode, command.AnswersLines ? "lines" : "once"),
        (Outputs, ProtocolKeys.List(command.Outputs)),
    ];

    private static Key Local(string name, string comment) =>
        new(name, comment) { IsLocal = true, IsInIdentity = false, OnResume = OnResume.Changeable };

    private static string[] WordsIn(Setting? command)
    {
        static string WordOf(Setting item) => item.Value switch
        {
            string text when !text.Contains('\0') => text,
            long or double => TomlText.Of(item.Value).Replace("_", ""),
            _ => throw item.Refusal("must be a list of words in quotes."),
        };

        return command is null ? [] : [.. command.Items().Select(WordOf)];
    }

    private static void RequireNames(string[] names, RawSettings settings)
    {
        string[] reserved = [ProgramCommand.Seed, ProgramCommand.Scratch, EvaluationFile.FailureColumn];
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (string name in names)
        {
            string? fault = !FormulaParser.IsName(name) ? "is no name. Use letters, digits and _, and start with a letter"
                : reserved.Contains(name) ? "has a meaning of its own. Choose another"
                : !taken.Add(name) ? "is the name of two parameters or outputs, whatever the letter case. Rename one"
                : null;
            if (fault is null) continue;
            bool HasName(Setting setting) => setting.Key.Name.StartsWith($"{ParameterKeys.Section}.{name}.", StringComparison.Ordinal);
            throw (settings.Settings.FirstOrDefault(HasName) ?? settings[Outputs] ?? settings.Settings[0]).Refusal(
                $"has \"{Spelling.Excerpt(name)}\", which {fault}.");
        }
    }

    private static double ReadTime(Setting setting)
    {
        var limits = new Limits(1e-3, double.PositiveInfinity);
        if (setting.Is("none")) return double.PositiveInfinity;
        if (setting.Value is not string text || NumberText.Parse(text) is not null) return setting.Number(limits);
        double seconds = TimeText.Seconds(text);
        return limits.Hold(seconds) ? seconds
            : throw setting.Refusal($"must be a time of 1 ms or more, such as \"90 s\" or \"10 min\", not \"{Spelling.Excerpt(text)}\".");
    }
}
