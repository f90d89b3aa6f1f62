using System.Diagnostics;
using System.Text.RegularExpressions;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Manual;

/// <summary>Follows a page as its reader would: it saves the files, and runs the commands. A cluster runs on loopback.</summary>
internal sealed partial class Reader : IDisposable
{
    private const string AddressFile = "address";

    private readonly TemporaryFolder folder = new();
    private readonly List<DemonProcess> running = [];
    private readonly List<string> printed = [];
    private string coordinator = "";

    public Reader() => Directory.CreateSymbolicLink(folder["examples"], Path.Combine(ManualPage.Root, "examples"));

    /// <returns>All that the commands printed.</returns>
    public async Task<string> FollowAsync(ManualPage page)
    {
        foreach (CodeBlock block in page.Blocks)
        {
            if (block.FileName != "") folder.Write(block.FileName, block.Text);
            if (block.Language != "sh") continue;
            foreach (string line in block.Text.Replace("\\\n", "", StringComparison.Ordinal).TrimEnd().Split('\n')) await RunAsync(line);
        }

        await FinishAsync();
        return string.Join('\n', printed);
    }

    public void Dispose()
    {
        running.ForEach(process => process.Dispose());
        folder.Dispose();
    }

    [GeneratedRegex(@"'([^']*)'|(\S+)")]
    private static partial Regex Word();

    private async Task RunAsync(string line)
    {
        string[] words = [.. Word().Matches(line.Split(" #")[0]).Select(word => word.Groups[1].Value + word.Groups[2].Value)];
        switch (words)
        {
            case ["dotnet", "test"]:
                // That command is what runs this test.
                break;
            case ["python3", string script, ">", string file]:
                folder.Write(file, await PythonAsync(script));
                break;
            case ["demon", .. string[] arguments, ">", string file]:
                folder.Write(file, await EndAsync(Start(arguments)));
                break;
            case ["demon" or "./run-local.sh", .. string[] arguments]:
                await DemonAsync(SmallSizes.Shrink(arguments, folder));
                break;
            default:
                Assert.Fail($"This test cannot run: {line}");
                break;
        }
    }

    private async Task DemonAsync(string[] arguments)
    {
        switch (arguments[0])
        {
            case "watch":
                using (var server = new DemonProcess(folder.Root, [.. arguments, "--port", "0"])) await server.UntilLoggedAsync("ssh -L ");
                break;
            case "standby":
                await Start(OnLoopback(arguments)).UntilLoggedAsync("can take over");
                break;
            case "worker":
                await EndAsync(Start(OnLoopback(arguments)));
                await FinishAsync();
                break;
            case var _ when arguments.Contains("--listen"):
                // Without threads of its own, the coordinator cannot end before its worker has come.
                string[] noThreads = arguments.Contains("--threads") ? [] : ["--threads", "0"];
                File.Delete(folder[AddressFile]);
                await Start([.. OnLoopback(arguments), .. noThreads, "--address-file", AddressFile])
                    .UntilAsync(() => File.Exists(folder[AddressFile]));
                coordinator = (await File.ReadAllTextAsync(folder[AddressFile])).Trim();
                break;
            default:
                await EndAsync(Start(arguments));
                break;
        }
    }

    private string[] OnLoopback(string[] arguments) =>
    [
        .. arguments.Zip(arguments.Prepend(""), (argument, before) => before switch
        {
            "--listen" => "127.0.0.1:0",
            "--join" => coordinator,
            _ => argument,
        }),
    ];

    private DemonProcess Start(string[] arguments)
    {
        running.Add(new DemonProcess(folder.Root, arguments));
        return running[^1];
    }

    private async Task<string> EndAsync(DemonProcess process)
    {
        Exit exit = (await process.ExitAsync()).Expect();
        running.Remove(process);
        process.Dispose();
        printed.AddRange(exit.Output, exit.Errors);
        return exit.Output;
    }

    private async Task FinishAsync()
    {
        while (running.Count > 0) await EndAsync(running[0]);
    }

    private async Task<string> PythonAsync(string script)
    {
        using Process python =
            Process.Start(new ProcessStartInfo("python3", [script]) { WorkingDirectory = folder.Root, RedirectStandardOutput = true })!;
        string output = await python.StandardOutput.ReadToEndAsync();
        await python.WaitForExitAsync();
        Assert.Equal(0, python.ExitCode);
        return output;
    }
}
