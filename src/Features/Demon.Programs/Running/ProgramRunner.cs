using System.Collections.Concurrent;
using System.ComponentModel;
using Demon.Cluster;
using Demon.Cluster.Hosting;
using Demon.Programs.Keys;

namespace Demon.Programs.Running;

/// <summary>Puts questions to one command, from any number of threads. A question has only numbers.</summary>
internal sealed class ProgramRunner : IDisposable
{
    private const long MostPrintedBytes = 1L << 30;

    // A wait is a quarter of the time so far, within these milliseconds. The limits are checked between two waits.
    private const int ShortestWait = 1;
    private const int LongestWait = 50;

    private const int WaitForSecondLine = 20;

    // Waking a thread can take longer than a quick answer, so it does not sleep for this long after a question.
    private const double SpinSeconds = 100e-6;

    // Processes that wait for a question get so many seconds to end by themselves.
    private const double SecondsToEnd = 1;

    // ENOENT and ENOEXEC.
    private const int NoSuchFile = 2;
    private const int UnknownFormat = 8;

    private readonly ProgramCommand command;
    private readonly string executable;
    private readonly ProcessFamily family;
    private readonly ConcurrentStack<ChildProcess> idle = new();
    private readonly FlushCheck flushing = new();

    /// <exception cref="BadInputException">The program is missing, or cannot be run.</exception>
    public ProgramRunner(ProgramCommand command)
    {
        this.command = command;
        executable = command.FindExecutable();
        family = new ProcessFamily();
    }

    /// <exception cref="Cluster.Calls.CallFailedException">This evaluation has failed.</exception>
    /// <exception cref="ObjectiveException">No evaluation can succeed here.</exception>
    public void Ask(ReadOnlySpan<double> question, double timeLimit, Span<double> answer, CancellationToken cancellation)
    {
        if (command.AnswersLines) AskLine(ProgramCommand.LineOf(question), timeLimit, answer, cancellation);
        else AskOnce(question, timeLimit, answer, cancellation);
    }

    public void Dispose()
    {
        List<ChildProcess> waiting = [];
        while (idle.TryPop(out ChildProcess? process)) waiting.Add(process);
        waiting.ForEach(process => process.CloseInput());
        double end = ProcessClock.Wall + SecondsToEnd;
        foreach (ChildProcess process in waiting)
        {
            while (!process.HasEnded && ProcessClock.Wall < end) process.Serve(ShortestWait);
            family.End(process);
        }

        family.Dispose();
    }

    /// <summary>Serves the process for a moment, unless it has gone beyond a limit.</summary>
    private static void Serve(ChildProcess process, double seconds, double timeLimit, double allowed, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (seconds > allowed)
            throw Answer.Failure($"took longer than its time limit of {NumberText.Exact(timeLimit)} s.", process.Printed);
        if (process.Printed.Bytes > MostPrintedBytes) throw Answer.Failure("printed more than 1 GB in one evaluation.", process.Printed);
        process.Serve((int)Math.Clamp(1000 * seconds / 4, ShortestWait, LongestWait));
    }

    private static void Remove(DirectoryInfo? scratch)
    {
        try
        {
            scratch?.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The family tries again at its end.
        }
    }

    private void AskOnce(ReadOnlySpan<double> question, double timeLimit, Span<double> answer, CancellationToken cancellation)
    {
        DirectoryInfo? scratch = command.NeedsScratch ? family.NewScratch() : null;
        ChildProcess process = Start(command.Arguments(question, scratch?.FullName));
        try
        {
            process.Send(ProgramCommand.LineOf(question));
            process.CloseInput();
            for (var clock = new ProcessClock(); !process.HasEnded;) Serve(process, clock.Read(), timeLimit, timeLimit, cancellation);
            if (!process.HasSucceeded) throw Answer.Failure($"{process.Ending}.", process.Printed);
            Answer.Read(process.Printed, command.Outputs, answer);
        }
        finally
        {
            family.End(process);
            Remove(scratch);
        }
    }

    private void AskLine(string line, double timeLimit, Span<double> answer, CancellationToken cancellation)
    {
        bool hasAnswered = idle.TryPop(out ChildProcess? process);
        process ??= Start(command.Words.Skip(1));
        bool isReusable = false;
        try
        {
            bool isOpen = AwaitLine(process, line, timeLimit, cancellation);

            // A second line that came late would pass for the next answer, so a new process gets time to show that it prints one.
            if (!hasAnswered && process.Printed.Lines == 1) process.Serve(WaitForSecondLine);
            if (process.Printed.Lines == 0 && hasAnswered && process.HasSucceeded)
            {
                // It had ended in good order after its last answer.
                AskLine(line, timeLimit, answer, cancellation);
                return;
            }

            if (process.Printed.Lines == 0) throw Answer.Failure($"{process.Ending} before it had answered.", process.Printed);
            if (process.Printed.Lines > 1 || process.HasUnsentInput)
                throw Answer.Failure("printed more than one line for a question. Start the other lines with #.", process.Printed);
            Answer.Read(process.Printed, command.Outputs, answer);
            isReusable = isOpen && !process.HasEnded;
        }
        finally
        {
            if (isReusable) idle.Push(process);
            else family.End(process);
        }
    }

    /// <summary>Waits until the process has printed a line or has ended. It returns whether its input is still open.</summary>
    private bool AwaitLine(ChildProcess process, string line, double timeLimit, CancellationToken cancellation)
    {
        double patience = flushing.Patience;
        double? closedAt = null;
        double allowed = timeLimit;
        var clock = new ProcessClock();
        process.Send(line);
        while (process.Printed.Lines == 0 && !process.HasEnded)
        {
            double seconds = clock.Read();
            if (closedAt is null && seconds > Math.Min(patience, timeLimit) && double.IsFinite(flushing.Patience))
            {
                closedAt = seconds;
                allowed = Math.Max(timeLimit, FlushCheck.PromptUntil(seconds));
                process.CloseInput();
            }

            if (seconds < SpinSeconds) process.Serve(milliseconds: 0);
            else Serve(process, seconds, timeLimit, allowed, cancellation);
        }

        if (process.Printed.Lines > 0 && closedAt is { } closed) flushing.AnsweredAfterClosing(patience, closed, clock.Read());
        else if (process.Printed.Lines > 0 && double.IsFinite(patience)) flushing.AnsweredByItself();
        return closedAt is null;
    }

    private ChildProcess Start(IEnumerable<string> arguments)
    {
        try
        {
            return family.Start([executable, .. arguments], command.Folder);
        }
        catch (Win32Exception error)
        {
            string cure = error.NativeErrorCode is UnknownFormat or NoSuchFile && File.Exists(executable)
                ? " A script needs a first line such as #!/usr/bin/env python3 that names an installed program, with a Unix line ending."
                : "";
            throw new ObjectiveException($"The program {executable} cannot be started: {error.Message}.{cure}");
        }
    }
}
