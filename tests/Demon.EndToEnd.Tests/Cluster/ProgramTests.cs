using System.Diagnostics;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

/// <summary>Runs of another program, with real workers and standbys.</summary>
public sealed class ProgramTests : IDisposable
{
    /// <summary>
    /// A bowl that crashes beyond x = 2.5. It notes each question in the file "asked". Its argument is added to its answer. With FLAKY
    /// set, the 17th call of each process fails. From the call with the number HANG on, it leaves children, notes their ids, and hangs.
    /// </summary>
    private const string Script =
        """
        calls=0
        while read -r x y seed; do
          calls=$((calls + 1))
          if [ -n "$FLAKY" ] && [ $calls = 17 ]; then exit 1; fi
          if [ -n "$HANG" ] && [ $calls -ge "$HANG" ]; then
            sleep 1000 & echo $! >>ids; setsid sleep 1000 & echo $! $$ >>ids; touch "hangs$HANG"; wait
          fi
          echo "$x $y" >>asked
          awk "BEGIN { if ($x > 2.5) exit 1; printf \"%.17g\n\", ($x - 1)^2 + ($y + 1)^2 + $1 }" || { echo too far >&2; exit 3; }
        done
        """;

    private const string Model =
        """
        [program]
        command = ["sh", "bowl.sh", "0"]
        mode = "lines"

        [parameters]
        x = { start = 0, min = -5, max = 5 }
        y = { min = -9, max = 9, type = "integer" }

        [search]
        budget = 300
        """;

    private readonly TemporaryFolder temporary = new();

    public ProgramTests()
    {
        temporary.Write("bowl.sh", Script);
        temporary.Write("model.toml", Model);
        temporary.Write("quick.conf", "demon { heartbeat = 500ms, lease = 3s, lost-after = 60s }");
    }

    public void Dispose() => temporary.Dispose();

    [UnixFact(Needs = "/proc/self/environ")]
    public async Task A_kill_leaves_no_process_and_repeats_no_evaluation()
    {
        using DemonProcess killed = temporary.Start("train model.toml --out run --threads 1", "HANG=4");
        await killed.UntilAsync(() => File.Exists(temporary["hangs4"]) && Rows("run").Length >= 3);
        killed.Kill();
        string[] ids = (await File.ReadAllTextAsync(temporary["ids"])).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        for (var waited = Stopwatch.StartNew(); ids.Any(IsRunning); await Task.Delay(10))
            Assert.True(waited.Elapsed < DemonProcess.Patience);

        Exit resumed = (await temporary.RunAsync("resume run --json")).Expect();
        Assert.Equal(0, resumed.Number("objective"), tolerance: 1e-3);
        Assert.Equal(-1, resumed.Json.GetProperty("parameters").GetProperty("y").GetInt32());
        string[] failures = [.. Rows("run").Where(row => row.EndsWith("ends: too far\"", StringComparison.Ordinal))];
        Assert.NotEmpty(failures);
        Assert.Equal((Rows("run").Length, failures.Length), (resumed.Number("evaluations"), resumed.Number("failed")));
        Assert.InRange(Rows("run").Length, 50, 300);
        string[] asked = await File.ReadAllLinesAsync(temporary["asked"]);
        Assert.Equal(Rows("run").Length, asked.Distinct().Count());
        Assert.Equal(failures.Length, asked.CountBy(question => question).Count(question => question.Value > 1));

        string report = await File.ReadAllTextAsync(temporary["run/report.html"]);
        Assert.All(["Best so far", "Objective against y", "too far"], part => Assert.Contains(part, report));
        Assert.Equal(resumed.Number("objective"), (await temporary.RunAsync("evaluate run --json")).Expect().Number("objective"));

        File.Delete(temporary["asked"]);
        Assert.Contains("finished", (await temporary.RunAsync("status run")).Expect().Output);
        Assert.False(File.Exists(temporary["asked"]));
    }

    [UnixFact(Needs = "/proc/self/environ")]
    public async Task Workers_and_a_standby_run_their_own_program_alone_and_give_the_bytes_of_one_thread()
    {
        temporary.Write("other.toml", Model.Replace("\"0\"]", "\"1\"]", StringComparison.Ordinal));
        temporary.Write("own/bowl.sh", Script);
        temporary.Write("own/model.toml", Model);
        using var run = new ClusterRun(temporary, "--config quick.conf");
        await run.TrainAsync("train model.toml");
        DemonProcess without = run.Worker();
        DemonProcess other = run.ProgramWorker("other.toml");
        DemonProcess standby = run.Standby("copy", "--threads 0 --no-report --program own/model.toml");
        Assert.Contains("Add --program", (await without.ExitAsync()).Expect(1).Errors);
        Assert.Contains("its objective gives 3 for 2", (await other.ExitAsync()).Expect(1).Errors);
        await run.StandbysAsync(1);

        // The run cannot end while this worker hangs.
        DemonProcess hanging = run.ProgramWorker("own/model.toml", "HANG=6");
        await hanging.UntilAsync(() => File.Exists(temporary["own/hangs6"]) && Rows("copy").Length > 0);
        DemonProcess flaky = run.ProgramWorker("own/model.toml", "FLAKY=1");
        await flaky.UntilLoggedAsync("Joined");
        run.Coordinator.Kill();
        hanging.Kill();
        File.Delete(temporary["asked"]);

        // A takeover is mostly a wait, so the run to compare with is made meanwhile.
        (await temporary.RunAsync("train own/model.toml --out local --threads 1 --no-report")).Expect();
        (await standby.ExitAsync()).Expect();
        (await flaky.ExitAsync()).Expect();
        (await temporary.RunAsync("evaluate copy")).Expect();
        Assert.False(File.Exists(temporary["asked"]));
        temporary.AssertSameRun("local", "copy");
        Assert.Equal(Rows("local").Order(), Rows("copy").Order());
    }

    [UnixFact]
    public async Task A_program_that_always_fails_stops_the_run_and_once_mended_is_resumed()
    {
        temporary.Write("bowl.sh", "echo no licence >&2; exit 4");
        Exit failed = (await temporary.RunAsync("train model.toml --out run --threads 1 --no-report")).Expect(1);
        Assert.Contains("exit code 4 before it had answered. Its error output ends:\nno licence", failed.Errors);
        Assert.Matches("To repeat it: cd '.*' && echo '[-0-9. ]+' [|] sh bowl.sh 0", failed.Errors);
        Assert.Contains("no licence", (await temporary.RunAsync("evaluate model.toml")).Expect(1).Errors);

        temporary.Write("bowl.sh", Script);
        (await temporary.RunAsync("resume run --no-report --set search.budget=40")).Expect();
        Assert.DoesNotContain(Rows("run"), row => row.Contains("licence", StringComparison.Ordinal));

        // The history begins with the start, which now has its value of 2.
        Assert.StartsWith("1,1,2,", File.ReadLines(temporary["run/history.csv"]).ElementAt(1));

        // A finished budget can be extended, though it has no ordinary search.
        Exit extended = (await temporary.RunAsync("resume run --no-report --set search.budget=80 --json")).Expect();
        Assert.InRange(extended.Number("budget"), 41, 80);
    }

    [UnixFact]
    public async Task A_formula_without_a_value_is_named_and_no_trajectory_is_blamed()
    {
        const string Options = "--set task.minimise=log(-1-score) --set search.budget=20 --no-report --json";
        Exit exit = (await temporary.RunAsync($"train model.toml {Options}")).Expect();
        Assert.Contains("Check the formula", Assert.Single(exit.Json.GetProperty("warnings").EnumerateArray()).GetString());
    }

    [UnixFact(Needs = "/bin/bash")]
    public async Task A_crash_is_seen_even_if_demon_was_started_with_the_ends_of_children_ignored()
    {
        temporary.Write("bowl.sh", "echo 1; exit 3");
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] evaluate = [host, Path.Combine(AppContext.BaseDirectory, "demon.dll"), "evaluate", temporary["model.toml"]];
        string[] arguments = ["-c", "trap '' CHLD; exec \"$@\" --set program.mode=once", "launcher", .. evaluate];
        using Process demon = Process.Start(new ProcessStartInfo("/bin/bash", arguments) { RedirectStandardError = true })!;
        Assert.Contains("exit code 3", await demon.StandardError.ReadToEndAsync().WaitAsync(DemonProcess.Patience));
    }

    /// <summary>A process that has ended has no environment, even if nobody has reaped it.</summary>
    private static bool IsRunning(string id)
    {
        try
        {
            return File.ReadAllBytes($"/proc/{id}/environ").Length > 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private string[] Rows(string run) =>
        File.Exists(temporary[$"{run}/evaluations.csv"]) ? File.ReadAllLines(temporary[$"{run}/evaluations.csv"])[1..] : [];
}
