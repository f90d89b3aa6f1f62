using System.Threading.Channels;
using Demon.Cluster.Hosting;
using Demon.Cluster.Membership;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Standbys;

/// <summary>Keeps one standby's copy of the run's folder up to date, in passes that each send what has changed since the last.</summary>
internal sealed class CopySender(string name, string address, CoordinatorNode coordinator, Action<IWireMessage> send)
{
    // At most about this much is on its way at once, so that heartbeats never wait long behind it.
    private const int WindowBytes = 1 << 20, BytesOfAName = 200;

    private readonly Channel<CopyReceipt> receipts = Channel.CreateUnbounded<CopyReceipt>();
    private readonly TaskCompletionSource lastPassIsDue = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<string, (long Length, DateTime Written)> sent = [];
    private long messages, unconfirmedBytes;
    private double lastHeard = ProcessClock.Wall;

    public string Name => name;

    public string Address => address;

    /// <summary>The generations that the standby's checkpoints hold.</summary>
    public long Progress { get; private set; }

    /// <summary>The <see cref="ProcessClock.Wall"/> of the folder's state that the standby has; null until it has a whole copy.</summary>
    public double? CopiedAt { get; private set; }

    public bool HasCopy => CopiedAt is not null;

    public bool IsSilent => ProcessClock.Wall - lastHeard > coordinator.Node.Config.Lease;

    /// <summary>Whether the last pass is over, or the standby is gone.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Why the copying has failed, if it has.</summary>
    public string? Fault { get; private set; }

    public void Receive(IWireMessage message)
    {
        lastHeard = ProcessClock.Wall;
        if (message is CopyReceipt receipt) receipts.Writer.TryWrite(receipt);
    }

    /// <summary>The folder will change no more. One more pass begins at once.</summary>
    public void Finish() => lastPassIsDue.TrySetResult();

    public void Stop()
    {
        receipts.Writer.TryComplete();
        Finish();
    }

    public async Task RunAsync()
    {
        try
        {
            for (bool isLast = false; !isLast;)
            {
                isLast = lastPassIsDue.Task.IsCompleted;
                double start = ProcessClock.Wall;
                if (coordinator.Files is { } files) await PassAsync(files, start).ConfigureAwait(false);

                // A large sweep is looked at less often, so that copying takes at most half of the time.
                double pause = Math.Max(coordinator.Node.Config.Heartbeat / 2, ProcessClock.Wall - start);
                await Task.WhenAny(lastPassIsDue.Task, Task.Delay(TimeSpan.FromSeconds(pause))).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or TimeoutException or ChannelClosedException)
        {
            Fault = $"its copy could not be sent ({error.Message})";
        }
        finally
        {
            HasEnded = true;
        }
    }

    private async Task PassAsync(IRunFiles files, double start)
    {
        if (messages == 0) await ConfirmAsync(files).ConfigureAwait(false);

        // A copy never goes back. A former coordinator may be ahead, and is left alone until this one has caught up.
        // Counting again after the pass keeps a folder that is being lost from taking the copy's checkpoints with it.
        bool IsAhead() => Progress > files.CountProgress();
        bool isAhead = IsAhead();
        bool isExact = !isAhead && await SendChangesAsync(files).ConfigureAwait(false) && !IsAhead();
        await ConfirmAsync(files, isWhole: isAhead || isExact, isExact).ConfigureAwait(false);
        if (isAhead || isExact) CopiedAt = start;
    }

    /// <returns>False if the folder is still empty, or a file was gone before it could be read.</returns>
    private async Task<bool> SendChangesAsync(IRunFiles files)
    {
        HashSet<string> listed = [];
        bool isWhole = true;
        foreach (string file in files.List())
        {
            listed.Add(file);
            try
            {
                await SendIfChangedAsync(files, file).ConfigureAwait(false);
            }
            catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
            {
                isWhole = false;
            }
        }

        foreach (string file in sent.Keys.Except(listed).ToList())
        {
            send(new FileRemoved(messages++, file));
            sent.Remove(file);
        }

        return isWhole && sent.Count > 0;
    }

    private async Task SendIfChangedAsync(IRunFiles files, string file)
    {
        // It is dated before it is read, so that a change in between is sent in the next pass.
        var info = new FileInfo(Path.Combine(files.Path, file));
        (long, DateTime) stamp = (info.Length, info.LastWriteTimeUtc);
        if (sent.TryGetValue(file, out (long, DateTime) before) && (before == stamp || files.CanWait(file, info.Length))) return;

        byte[] content = ReadAll(info);
        int offset = 0;
        do
        {
            int end = (int)Math.Min((long)offset + Link.FragmentBytes, content.Length);
            send(new FilePiece(messages++, file, content[offset..end], IsLast: end == content.Length));
            unconfirmedBytes += end - offset + BytesOfAName;
            offset = end;
            if (unconfirmedBytes >= WindowBytes) await ConfirmAsync(files).ConfigureAwait(false);
        }
        while (offset < content.Length);
        sent[file] = stamp;
    }

    // The run may replace, extend or delete the file meanwhile.
    private static byte[] ReadAll(FileInfo file)
    {
        using var stream = new FileStream(file.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        byte[] content = new byte[stream.Length];
        stream.ReadExactly(content);
        return content;
    }

    /// <summary>Waits until the standby has stored all that was sent.</summary>
    private async Task ConfirmAsync(IRunFiles files, bool isWhole = false, bool isExact = false)
    {
        send(new CopyMark(messages++, files.Id!, isWhole, isExact, files.TimeLeft?.TotalSeconds ?? double.NaN));
        var limit = TimeSpan.FromSeconds(coordinator.Node.Config.SilenceLimit(admitted: false));
        Progress = (await receipts.Reader.ReadAsync().AsTask().WaitAsync(limit).ConfigureAwait(false)).Progress;
        unconfirmedBytes = 0;
    }
}
