using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Demon.Cli.Commands;
using Demon.Cluster;
using Demon.Experiments;
using Demon.Experiments.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>Parses the arguments, runs a command, and turns its end into a message and an exit code.</summary>
internal static class CommandLine
{
    public static async Task<int> RunAsync(string[] arguments, params DemonCommand[] commands)
    {
        Console.SetError(new LossyWriter(Console.Error));
        var root = new RootCommand("Trains Maxwell's demons: feedback protocols that extract work from a thermal oscillator.");
        foreach (DemonCommand command in commands) root.Add(command);

        // A path may start with @, so it must not be taken for a file of arguments.
        ParseResult parsed =
            root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        Command chosen = parsed.CommandResult.Command;
        if (parsed.Action is HelpAction)
            return Help(parsed, (chosen as DemonCommand)?.Examples ?? [.. commands.Select(command => command.Examples[0])]);
        if (Mistake(parsed) is { } mistake)
        {
            await Console.Error.WriteLineAsync($"error: {mistake}\nSee: demon {(chosen is DemonCommand ? chosen.Name + " " : "")}--help");
            return (int)ExitCode.BadInput;
        }

        if (chosen is not DemonCommand demon) return await parsed.InvokeAsync();
        using var session = new Session(parsed);
        return (int)await RunAsync(demon, session);
    }

    private static async Task<ExitCode> RunAsync(DemonCommand command, Session session)
    {
        try
        {
            try
            {
                return await StandbyCommand.RunOrStandByAsync(session, () => command.RunAsync(session));
            }
            finally
            {
                await session.StopComputingAsync();
            }
        }
        catch (OperationCanceledException) when (session.Interruption.IsCancellationRequested)
        {
            string cure = session is { Folder: { } folder, IsStandby: false } ? $" Continue with: demon resume {Quoted(folder)}" : "";
            if (cure != "" && session.Arguments.GetValue(TimeOption.For) is not null)
                cure += " --for TIME, or leave out --for to finish with what has been found";
            session.Log.Information("Interrupted.{Cure:l}", cure);
            return ExitCode.Interrupted;
        }
        catch (Exception error) when (error is BadInputException or SetupException)
        {
            session.Log.Error("{Message:l}", error.Message);
            return ExitCode.BadInput;
        }
        catch (Exception error) when (error is ObjectiveException or WorkerException or IOException or UnauthorizedAccessException)
        {
            session.Log.Error("{Message:l}", error.Message);
            return ExitCode.Failed;
        }
        catch (OutOfMemoryException)
        {
            session.Log.Error("Out of memory. Use a smaller population or network, or a larger machine.");
            return ExitCode.Failed;
        }
        catch (Exception error)
        {
            session.Log.Fatal(
                "This is a fault in demon, not in your input. Please report it with these lines:\n{Error:l}", error.ToString());
            return ExitCode.Failed;
        }
    }

    public static string Quoted(string path) =>
        path.Any(letter => !char.IsLetterOrDigit(letter) && !@"/\:._-".Contains(letter)) ? $"\"{path}\"" : path;

    private static int Help(ParseResult parsed, IEnumerable<string> examples)
    {
        parsed.Invoke();
        Console.WriteLine("Examples:");
        foreach (string example in examples) Console.WriteLine($"  {example}");
        return (int)ExitCode.Done;
    }

    private static string? Mistake(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;

        // The parser would take a misspelt option for the command's argument.
        string? stray = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Concat(parsed.UnmatchedTokens).FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal));
        string[] options = [.. command.Options.Select(option => option.Name)];
        if (stray is not null) return $"Unknown option {Spelling.Excerpt(stray)}. {Spelling.Suggest(stray.Split('=')[0], options)}";
        if (parsed.Errors.Count == 0) return null;
        if (parsed.UnmatchedTokens is not [var word, ..]) return parsed.Errors[0].Message;
        return command is RootCommand
            ? $"Unknown command {Spelling.Excerpt(word)}. {Spelling.Suggest(word, [.. command.Subcommands.Select(other => other.Name)])}"
            : $"Unexpected argument \"{Spelling.Excerpt(word)}\". A value with spaces needs quotes, and each KEY=VALUE its own option.";
    }
}
