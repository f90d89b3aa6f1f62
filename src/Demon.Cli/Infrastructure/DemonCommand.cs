using System.CommandLine;

namespace Demon.Cli.Infrastructure;

/// <summary>A command of <c>demon</c>. Its constructor adds its arguments and options.</summary>
/// <param name="name">What the user types.</param>
/// <param name="description">One sentence.</param>
/// <param name="examples">Whole command lines, shown in its help.</param>
internal abstract class DemonCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    /// <summary>Does the work. <see cref="CommandLine"/> turns an exception into a message and an exit code.</summary>
    public abstract Task<ExitCode> RunAsync(Session session);
}
