using Demon.Cli.Infrastructure;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;

namespace Demon.Cli.Commands;

internal sealed class EvaluateCommand : DemonCommand
{
    public EvaluateCommand()
        : base(
            "evaluate", "Measures a protocol, on its own apparatus or on another.",
            "demon evaluate threshold",
            "demon evaluate runs/first --set feedback.delay=0.5 --json",
            "demon evaluate runs/first --set simulation.events=1e12 --listen 0.0.0.0:7400 --keys keys")
    {
        Add(SharedOptions.Source);
        Add(SharedOptions.Set);
        Add(SharedOptions.Json);
        ComputeOptions.AddCoordinating(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        Experiment experiment = await session.LoadSourceAsync(mustBeSound: true);
        RunContext context = await session.StartComputingAsync(experiment);
        Result result = await Measuring.MeasureAsync(experiment, context) with { Seconds = session.Seconds };
        session.Warn(result.Warnings);
        await session.PrintAsync(result, ResultText.Of(result, experiment.Units.Lines()));
        return ExitCode.Done;
    }
}
