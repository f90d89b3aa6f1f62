namespace Demon.Cli.Infrastructure;

/// <summary>What scripts rely on.</summary>
internal enum ExitCode
{
    Done = 0,
    Failed = 1,
    BadInput = 2,

    /// <summary>By Ctrl-C or SIGTERM, with everything saved.</summary>
    Interrupted = 130,
}
