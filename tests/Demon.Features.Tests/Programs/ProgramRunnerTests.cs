using System.Runtime.Versioning;
using Demon.Cluster;
using Demon.Cluster.Calls;
using Demon.Programs.Keys;
using Demon.Programs.Running;

namespace Demon.Features.Tests.Programs;

/// <summary>Real processes that misbehave. The programs are shell scripts, and the question is always "1.5 7".</summary>
[UnsupportedOSPlatform("windows")]
public sealed class ProgramRunnerTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [UnixFact]
    public void Answers_are_read_whatever_else_is_printed()
    {
        Assert.Equal(1.5, Ask("read x seed; echo starting; echo 3; echo \"  $x\r\"; echo; echo '# done'"));
        Assert.Equal(1500, Ask("head -c 5000000 /dev/zero; head -c 5000000 /dev/zero >&2; printf '\\n1.5D+03'"));
        Assert.Equal(2, Ask(@"printf '\357\273\2772\r\n'"));
        Assert.Equal(1.5e-100, Ask("echo 1.5-100"));
        Assert.Equal(0, Ask("ls -A \"$1\" | wc -l; touch \"$1/left\"", arguments: ["{scratch}"], times: 2));
        Assert.Equal(3, Ask("n=0; while read line; do n=$((n + 1)); echo '# remark'; echo $n; done", lines: true, times: 3));
        Assert.Equal(7, Ask("read x seed; echo $seed", lines: true, times: 3));
    }

    [UnixFact]
    public void Arguments_pass_through_no_shell()
    {
        Assert.Equal(1, Ask("[ \"$1\" = '$(touch x); * 1.5' ] && echo 1", arguments: ["$(touch x); * {x}"]));
        Assert.False(File.Exists(temporary["x"]));
    }

    [UnixFact]
    public void Each_failure_has_its_reason_and_the_end_of_the_error_output()
    {
        string Reason(string script, bool lines = false, double limit = 600) =>
            Assert.Throws<CallFailedException>(() => Ask(script, lines, limit: limit)).Message;
        Assert.EndsWith("9999\n10000", Reason("seq 10000 >&2; echo 1; exit 3"));
        Assert.Contains("exit code 3", Reason("echo 1; exit 3"));
        Assert.Contains("signal 11 (segmentation fault) before it had answered", Reason("kill -SEGV $$", lines: true));
        Assert.Contains("printed no answer", Reason("true"));
        Assert.Contains("has 2 numbers, and program.outputs names 1: score", Reason("echo 1 2"));
        Assert.Contains("Use decimal points", Reason("echo 1,5"));
        Assert.Contains("not finite", Reason("echo -nan"));
        Assert.Contains("more than one line", Reason("while read line; do printf '1\\n2\\n'; done", lines: true));
        Assert.Contains("time limit of 0.05 s", Reason("sleep 1000", limit: 0.05));
        Assert.Contains("time limit of 0.05 s", Reason("sleep 1000", lines: true, limit: 0.05));
    }

    [Fact]
    public void Only_a_program_that_answers_at_the_closing_again_and_again_is_said_not_to_flush()
    {
        static void Answer(FlushCheck check, double delay) =>
            check.AnsweredAfterClosing(check.Patience, check.Patience, check.Patience + delay);
        var slow = new FlushCheck();
        foreach (double delay in (double[])[0, 0, 60, 0, 0]) Answer(slow, delay);
        Assert.Contains("flush=True", Assert.Throws<ObjectiveException>(() => Answer(slow, 0)).Message);
    }

    [UnixFact]
    public void A_program_that_keeps_its_answers_is_told_to_flush() =>
        Assert.Contains("fflush", Assert.Throws<ObjectiveException>(() => Ask("exec cut -d' ' -f1", lines: true, times: 20)).Message);

    [UnixFact]
    public void A_program_that_cannot_be_run_is_refused_with_its_cure()
    {
        temporary.Write("model", "echo 1");
        Refusal.Says(() => Runner(["./absent"]), "does not exist in", "Build it");
        Refusal.Says(() => Runner(["./model"]), "not executable", "chmod +x");
        Refusal.Says(() => Runner(["model"]), "\"./model\"");
        Refusal.Says(() => Runner(["sh model"]), "a list of words");

        File.SetUnixFileMode(temporary["model"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        using ProgramRunner runner = Runner(["./model"]);
        Assert.Contains("#!", Assert.Throws<ObjectiveException>(() => runner.Ask([1.5, 7], 600, new double[1], default)).Message);
    }

    private ProgramRunner Runner(string[] words, bool lines = false)
    {
        var x = new Parameter("x", IsVector: false, [new Element("x", 0, 2, IsLog: false, IsInteger: false)], Stated: []);
        return new ProgramRunner(new ProgramCommand(words, temporary.Root, lines, [x], ["score"]));
    }

    private double Ask(string script, bool lines = false, string[]? arguments = null, int times = 1, double limit = 600)
    {
        using ProgramRunner runner = Runner(["sh", "-c", script, "script", .. arguments ?? []], lines);
        double[] answer = new double[1];
        for (int i = 0; i < times; i++) runner.Ask([1.5, 7], limit, answer, CancellationToken.None);
        return answer[0];
    }
}
