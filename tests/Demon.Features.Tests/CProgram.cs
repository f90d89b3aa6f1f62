using System.Diagnostics;
using System.Globalization;

namespace Demon.Features.Tests;

/// <summary>Compiles C with every warning as an error, and runs it.</summary>
internal static class CProgram
{
    public static string? Compiler { get; } =
        Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "gcc")).FirstOrDefault(File.Exists);

    /// <returns>The numbers that it prints, one on a line.</returns>
    public static double[] Run(TemporaryFolder folder, IEnumerable<string> lines)
    {
        folder.Write("main.c", string.Join('\n', lines) + "\n");
        Execute(Compiler!, "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wdouble-promotion", "-Werror",
            "-o", folder["main.exe"], folder["main.c"]);
        string[] printed = Execute(folder["main.exe"]).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. printed.Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
    }

    private static string Execute(string program, params string[] arguments)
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
