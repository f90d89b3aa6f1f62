using System.Diagnostics;
using System.Globalization;

namespace Demon.Benchmarks;

/// <summary>Runs a program to its end.</summary>
internal static class Subprocess
{
    // The program that the variable DEMON names, such as an installed tool, or else the one built beside the benchmarks.
    private static readonly string[] Demon = Environment.GetEnvironmentVariable("DEMON") is { Length: > 0 } named
        ? [named]
        : ["dotnet", Path.Combine(AppContext.BaseDirectory, "demon.dll")];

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

    /// <summary>Runs a benchmark in a process of its own.</summary>
    public static Task<string> BenchmarkAsync(IEnumerable<string> arguments, params (string Name, string Value)[] environment) =>
        RunAsync("dotnet", [typeof(Subprocess).Assembly.Location, .. arguments], environment);

    public static Task<string> DemonAsync(IEnumerable<string> arguments, params (string Name, string Value)[] environment) =>
        RunAsync(Demon[0], [.. Demon[1..], .. arguments], environment);

    /// <summary>Runs <c>demon</c> under GNU time.</summary>
    /// <returns>Its standard output, its wall time, and the most megabytes that it had resident.</returns>
    public static async Task<(string Output, double Seconds, double Megabytes)> TimedDemonAsync(params string[] arguments)
    {
        string usage = Path.GetTempFileName();
        string output = await RunAsync("time", ["-f", "%e %M", "-o", usage, .. Demon, .. arguments]);
        double[] numbers =
            [.. (await File.ReadAllTextAsync(usage)).Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        File.Delete(usage);
        return (output, numbers[0], numbers[1] / 1024);
    }
}
