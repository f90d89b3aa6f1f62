using Demon.Cli;
using Demon.Cli.Commands;
using Demon.Cli.Infrastructure;

Features.Install();
return await CommandLine.RunAsync(
    args,
    new InitCommand(),
    new CalibrateCommand(),
    new TrainCommand(),
    new ResumeCommand(),
    new EvaluateCommand(),
    new AnalyzeCommand(),
    new BenchCommand(),
    new SweepCommand(),
    new ReproduceCommand(),
    new ExportCommand(),
    new WorkerCommand(),
    new StandbyCommand(),
    new KeygenCommand(),
    new StatusCommand(),
    new WatchCommand());
