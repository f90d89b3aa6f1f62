using System.Text;
using System.Text.RegularExpressions;
using Demon.Reports;

namespace Demon.Watch;

/// <summary>The joins, losses and warnings at the end of a folder's demon.log.</summary>
internal sealed partial class RecentMessages(Row[] newestFirst)
{
    private const int BytesRead = 1 << 20;
    private const int LongestMessage = 600;

    /// <summary>Warnings are counted apart from the rest: a thousand joins must not push out one warning.</summary>
    private const int MostOfAKind = 100;

    /// <summary>How the lines begin that are news without being warnings. The rest is progress, which the page shows otherwise.</summary>
    private static readonly string[] News = ["Worker ", "Standby ", "Resuming ", "Interrupted", "Listening "];

    public static RecentMessages None { get; } = new([]);

    public static RecentMessages Read(string path)
    {
        List<Row> rows = [];
        int warnings = 0;
        int others = 0;
        foreach (Match line in LogLine().Matches(EndOf(path)).Reverse())
        {
            string message = line.Groups["message"].Value;
            bool isWarning = line.Groups["level"].Value != "INF";
            if (!isWarning && !News.Any(start => message.StartsWith(start, StringComparison.Ordinal))) continue;
            if ((isWarning ? ++warnings : ++others) > MostOfAKind) continue;
            if (message.Length > LongestMessage) message = message[..LongestMessage] + "…";
            rows.Add(new Row([line.Groups["time"].Value, message]) { Alarming = isWarning });
        }

        return new RecentMessages([.. rows]);
    }

    public Panel ToPanel(bool expanded)
    {
        var panel = new Panel("Joins, losses and warnings");
        if (newestFirst.Length == 0) return panel with { Text = "None." };

        int hidden = expanded ? 0 : newestFirst.Skip(Panel.FirstRows).Count(row => row.Alarming);
        if (hidden > 0) panel = panel with { Text = $"Show all to see {Notation.Counted(hidden, "earlier warning")}." };
        return panel.WithTable(["Time", "Message"], newestFirst, row => row, expanded);
    }

    private static string EndOf(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        long length = file.Length;
        byte[] bytes = new byte[Math.Min(length, BytesRead)];
        file.Position = length - bytes.Length;
        return Encoding.UTF8.GetString(bytes, 0, file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
    }

    /// <summary>A whole line, such as "2026-01-31 12:00:00.000 +01:00 WRN Lost worker …".</summary>
    [GeneratedRegex(@"^(?<time>[-0-9]{10} [:0-9]{8})\.[0-9]{3} \S+ (?<level>[A-Z]{3}) (?<message>.*)\n", RegexOptions.Multiline)]
    private static partial Regex LogLine();
}
