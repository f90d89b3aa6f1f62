using System.Diagnostics;
using System.Globalization;

namespace Demon.Features.Tests;

/// <summary>Compiles C with every warning as an error, and runs it.</summary>
internal static class CProgram
{
    public static string? Compiler { get; } = Find("gcc");

    /// <summary>A program on the path, or null.</summary>
    public static string? Find(string program) => Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    /// <returns>The numbers that it prints, one on a line.</returns>
    public static double[] Run(TemporaryFolder folder, IEnumerable<string> lines)
    {
        folder.Write("main.c", string.Join('\n', lines) + "\n");
        Execute(Compiler!, "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wdouble-promotion", "-Werror",
            "-o", folder["main.exe"], folder["main.c"], "-lm");
        string[] printed = Execute(folder["main.exe"]).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. printed.Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
    }

    public static string Execute(string program, params string[] arguments)
    {
        using Process process =
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors.Result);
        return output;
    }
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class CompilerTheoryAttribute : TheoryAttribute
{
    public CompilerTheoryAttribute() => Skip = CProgram.Compiler is null ? "Needs gcc on the path." : null;
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class ProgramFactAttribute : FactAttribute
{
    public ProgramFactAttribute(string program)
    {
        Program = program;
        Skip = CProgram.Find(program) is null ? $"Needs {program} on the path." : null;
    }

    public string Program { get; }
}
