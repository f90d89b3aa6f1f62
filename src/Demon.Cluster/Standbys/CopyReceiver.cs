using Demon.Cluster.Storage;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Standbys;

/// <summary>Stores what a <see cref="CopySender"/> sends in one session. Each file is replaced whole or not at all.</summary>
internal sealed class CopyReceiver(IRunFiles files)
{
    // The files here that the coordinator has not sent, or has since removed. They go once the copy is whole without them.
    private readonly HashSet<string> outdated = [.. files.List()];
    private readonly List<byte> content = [];
    private long messages;

    /// <returns>The answer, if the message needs one.</returns>
    /// <exception cref="InvalidDataException">A message was lost, or is of another run. The session must start again.</exception>
    /// <exception cref="IOException">The copy cannot be written.</exception>
    public CopyReceipt? Receive(ICopyMessage message)
    {
        if (message.Number != messages++) throw new InvalidDataException("A part of the copy was lost.");
        switch (message)
        {
            case FilePiece piece:
                Store(piece);
                return null;
            case FileRemoved removed:
                outdated.Add(Checked(removed.Name));
                return null;
            default:
                return Confirm((CopyMark)message);
        }
    }

    private void Store(FilePiece piece)
    {
        content.AddRange(piece.Bytes);
        if (!piece.IsLast) return;

        string path = Path.Combine(files.Path, Checked(piece.Name));
        AtomicFile.CreateDirectory(Path.GetDirectoryName(path)!);
        byte[] vetted = files.Vetted(piece.Name, [.. content]);
        AtomicFile.Write(path, file => file.Write(vetted));
        content.Clear();
        outdated.Remove(piece.Name);
    }

    private CopyReceipt Confirm(CopyMark mark)
    {
        files.Id ??= mark.Run;
        if (files.Id != mark.Run) throw new InvalidDataException("The coordinator leads another run.");
        files.TimeLeft = double.IsFinite(mark.SecondsLeft) ? TimeSpan.FromSeconds(mark.SecondsLeft) : null;
        if (mark.IsExact) DeleteOutdated();
        return new CopyReceipt(mark.IsWhole ? files.CountProgress() : files.RecentProgress);
    }

    private void DeleteOutdated()
    {
        foreach (string path in outdated.Select(name => Path.Combine(files.Path, name)))
        {
            FolderLock.RequireStillHeld(path);
            if (File.Exists(path)) File.Delete(path);
        }

        outdated.Clear();
    }

    private string Checked(string name) => files.Includes(name) ? name : throw new InvalidDataException("That is no file of a run.");
}
