using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Sources;
using Demon.Experiments.Text;

namespace Demon.Cli.Commands;

internal sealed class InitCommand : DemonCommand
{
    private readonly Argument<string> preset = new("PRESET")
    {
        Description = string.Join(", ", Preset.Names),
        DefaultValueFactory = _ => Preset.Names[0],
    };

    public InitCommand()
        : base("init", "Prints a commented experiment file.", "demon init position > experiment.toml")
    {
        Add(preset);
        Add(SharedOptions.Set);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        string name = session.Arguments.GetRequiredValue(preset);
        RawSettings given = Preset.Find(name)
            ?? throw new BadInputException($"There is no preset \"{name}\". {Spelling.Suggest(name, Preset.Names)}");
        await Console.Out.WriteAsync(session.Noted(Experiment.Read(given, Overrides.Parse(session.Overrides))).ToToml());
        return ExitCode.Done;
    }
}
