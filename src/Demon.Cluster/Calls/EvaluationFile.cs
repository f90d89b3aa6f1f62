using System.Globalization;
using System.Text;
using Demon.Cluster.Hosting;
using Demon.Cluster.Storage;

namespace Demon.Cluster.Calls;

/// <summary>
/// evaluations.csv has a row for each evaluation, with every bit of its numbers. A row is appended as soon as it is known, so it survives
/// a kill. The last cell of a failure is its reason, on one line.
/// </summary>
internal sealed class EvaluationFile(string path, ICallable callable) : IDisposable
{
    public const string Name = "evaluations.csv";
    public const string FailureColumn = "failure";

    // A look at the folder's owner costs more than a quick evaluation. A folder is lost only after a far longer silence than this.
    private const double SecondsBetweenChecks = 0.1;

    private readonly Lock gate = new();
    private readonly StringBuilder rows = new();
    private FileStream? file;
    private double lockChecked;

    private string Header => string.Join(',', callable.Columns.Append(FailureColumn));

    /// <summary>Reads the whole rows of the file, if there is one.</summary>
    /// <exception cref="SetupException">The file has other columns.</exception>
    public IEnumerable<Evaluation> Read()
    {
        if (!File.Exists(path)) yield break;
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        if (reader.ReadLine() is { } header && header != Header)
            throw new SetupException($"{path} does not have the columns of this search. Restore it, or delete it to lose its evaluations.");
        while (reader.ReadLine() is { } line)
        {
            if (Parse(line) is { } evaluation) yield return evaluation;
        }
    }

    /// <summary>Makes the file ready for more rows. It drops a last row that a crash has cut short.</summary>
    public void Open(bool keepsRows)
    {
        if (!keepsRows) AtomicFile.WriteText(path, Header + "\n");
        file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        for (file.Position = file.Length - 1; file.Position > 0 && file.ReadByte() != '\n';) file.Position -= 2;
        if (file.Position < file.Length) file.SetLength(file.Position);
    }

    /// <summary>It does nothing once the file is closed, since an answer may come after its training has ended.</summary>
    public void Append(IEnumerable<Evaluation> evaluations)
    {
        rows.Clear();
        foreach (Evaluation evaluation in evaluations) Format(evaluation);
        if (ProcessClock.Wall - lockChecked > SecondsBetweenChecks)
        {
            FolderLock.RequireStillHeld(path);
            lockChecked = ProcessClock.Wall;
        }

        lock (gate) file?.Write(Encoding.UTF8.GetBytes(rows.ToString()));
    }

    /// <summary>Waits until the rows would survive a power cut too.</summary>
    public void Flush() => file?.Flush(flushToDisk: true);

    public void Dispose()
    {
        lock (gate)
        {
            file?.Dispose();
            file = null;
        }
    }

    private void Format(Evaluation evaluation)
    {
        foreach (double number in evaluation.Question) rows.Append(CultureInfo.InvariantCulture, $"{number:R},");
        foreach (double number in evaluation.Answer ?? []) rows.Append(CultureInfo.InvariantCulture, $"{number:R},");
        if (evaluation.Failure is { } failure)
        {
            // A spreadsheet would run a reason that starts like a formula.
            string line = string.Concat(failure.Select(letter => char.IsControl(letter) ? ' ' : letter)).TrimStart('=', '+', '-', '@', ' ');
            rows.Append(',', callable.Calls.Width).Append('"').Append(line.Replace("\"", "\"\"")).Append('"');
        }

        rows.Append('\n');
    }

    /// <summary>Gives null for a row that is damaged or cut short.</summary>
    private Evaluation? Parse(string line)
    {
        int columns = callable.Columns.Count;
        string[] cells = line.Split(',', columns + 1);
        if (cells.Length <= columns) return null;

        int asked = columns - callable.Calls.Width;
        if (Numbers(cells[..asked]) is not { } question) return null;
        if (cells[^1] is ['"', .. var reason, '"']) return new Evaluation(question, Answer: null, reason.Replace("\"\"", "\""));
        return Numbers(cells[asked..^1]) is { } answer ? new Evaluation(question, answer, Failure: null) : null;
    }

    private static double[]? Numbers(string[] cells)
    {
        double[] numbers = new double[cells.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            if (!double.TryParse(cells[i], CultureInfo.InvariantCulture, out numbers[i])) return null;
        }

        return numbers;
    }
}
