using System.Diagnostics;
using System.Globalization;

namespace Demon.Benchmarks;

/// <summary>Runs a program to its end.</summary>
internal static class Subprocess
{
    /// <returns>Its standard output.</returns>
    /// <exception cref="InvalidOperationException">It failed.</exception>
    public static async Task<string> RunAsync(string program, IEnumerable<string> arguments,
        params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment) start.Environment[name] = value;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? await output : throw new InvalidOperationException($"{program} failed:\n{await errors}");
    }

    /// <summary>One of the programs built beside this one: <c>demon</c>, or the benchmarks themselves.</summary>
    public static Task<string> DotnetAsync(string assembly, IEnumerable<string> arguments,
        params (string Name, string Value)[] environment) =>
        RunAsync("dotnet", arguments.Prepend(Path.Combine(AppContext.BaseDirectory, assembly + ".dll")), environment);

    /// <summary>Runs <c>demon</c> under GNU time.</summary>
    /// <returns>Its standard output, its wall time, and the most megabytes that it had resident.</returns>
    public static async Task<(string Output, double Seconds, double Megabytes)> TimedDemonAsync(params string[] arguments)
    {
        string usage = Path.GetTempFileName(), demon = Path.Combine(AppContext.BaseDirectory, "demon.dll");
        string output = await RunAsync("time", ["-f", "%e %M", "-o", usage, "dotnet", demon, .. arguments]);
        double[] numbers =
            [.. (await File.ReadAllTextAsync(usage)).Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        File.Delete(usage);
        return (output, numbers[0], numbers[1] / 1024);
    }
}
