using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Demon.EndToEnd.Tests.Harness;

/// <summary>How a process ended.</summary>
internal sealed record Exit(int Code, string Output, string Errors)
{
    /// <summary>Standard output, which must be one JSON object and nothing else.</summary>
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public double Number(string field) => Json.GetProperty(field).GetDouble();

    /// <summary>Asserts the exit code, and that no stack trace was shown.</summary>
    public Exit Expect(int code = 0)
    {
        Assert.True(Code == code, $"Exit code {Code}, not {code}.\n{Errors}{Output}");
        Assert.DoesNotContain("   at ", Errors);
        return this;
    }
}

/// <summary>The real <c>demon</c> in a process of its own. Disposing of it kills it if it still runs.</summary>
internal sealed class DemonProcess : IDisposable
{
    public const int SigInt = 2, SigTerm = 15;

    public static readonly int SigStop = OperatingSystem.IsLinux() ? 19 : 17;
    public static readonly int SigCont = OperatingSystem.IsLinux() ? 18 : 19;

    /// <summary>Only a hang takes this long, however loaded the machine.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process process = new();
    private readonly StringBuilder errors = new();
    private readonly Task<string> output;

    /// <param name="folder">Its working directory.</param>
    /// <param name="arguments">Its command line.</param>
    /// <param name="environment">NAME=VALUE, added to this process's.</param>
    public DemonProcess(string folder, IEnumerable<string> arguments, params string[] environment)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        process.StartInfo = new ProcessStartInfo(host, arguments.Prepend(Path.Combine(AppContext.BaseDirectory, "demon.dll")))
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string[] pair in environment.Select(variable => variable.Split('=', 2))) process.StartInfo.Environment[pair[0]] = pair[1];
        process.ErrorDataReceived += (_, line) =>
        {
            lock (errors) errors.Append(line.Data is null ? "" : line.Data + "\n");
        };
        process.Start();
        process.BeginErrorReadLine();
        output = process.StandardOutput.ReadToEndAsync();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Standard error so far.</summary>
    public string Errors
    {
        get
        {
            lock (errors) return errors.ToString();
        }
    }

    public async Task<Exit> ExitAsync()
    {
        try
        {
            await process.WaitForExitAsync().WaitAsync(Patience);
        }
        catch (TimeoutException)
        {
            Assert.Fail($"demon did not end.\n{Errors}");
        }

        return new Exit(process.ExitCode, await output, Errors);
    }

    /// <summary>Waits for a condition, and fails if the process ends without it.</summary>
    public async Task UntilAsync(Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
        {
            if (process.HasExited) await ExitAsync();
            Assert.True((!process.HasExited && waited.Elapsed < Patience) || condition(), $"Waited in vain.\n{Errors}");
        }
    }

    public Task UntilLoggedAsync(string text) => UntilAsync(() => Errors.Contains(text, StringComparison.Ordinal));

    /// <summary>Sends a POSIX signal; not on Windows.</summary>
    public void Signal(int signal) => Assert.Equal(0, Kill(process.Id, signal));

    /// <summary>SIGKILL, and a wait until the process is gone.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}
