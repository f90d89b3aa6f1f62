using System.Collections.Specialized;
using System.Text;
using System.Web;

namespace Demon.Watch;

/// <summary>
/// What the live page's server needs of an HTTP request. Its name is the last part of the path, so that a proxy may put any prefix before
/// it.
/// </summary>
internal sealed record Request(string Method, string Name, NameValueCollection Query, string? Host, bool TakesGzip)
{
    /// <summary>It leaves room for the cookies of a proxy's site.</summary>
    private const int LongestHead = 1 << 16;

    /// <summary>Reads up to the end of the headers. The result is null if they are too long, or no HTTP.</summary>
    /// <exception cref="EndOfStreamException">The connection was closed before that.</exception>
    public static async Task<Request?> ReadAsync(Stream stream, CancellationToken cancellation)
    {
        byte[] head = new byte[LongestHead];
        for (int length = 0; length < head.Length;)
        {
            length += await stream.ReadAtLeastAsync(head.AsMemory(length), 1, throwOnEndOfStream: true, cancellation);
            int end = head.AsSpan(0, length).IndexOf("\r\n\r\n"u8);
            if (end >= 0) return Parse(Encoding.Latin1.GetString(head, 0, end).Split("\r\n"));
        }

        return null;
    }

    private static Request? Parse(string[] lines)
    {
        if (lines[0].Split(' ') is not [var method, var target, "HTTP/1.0" or "HTTP/1.1"]) return null;
        string? Header(string name) =>
            lines.Skip(1).FirstOrDefault(line => line.StartsWith(name + ":", StringComparison.OrdinalIgnoreCase))?.Split(':', 2)[1].Trim();

        string[] pathAndQuery = target.Split('?', 2);
        NameValueCollection query = HttpUtility.ParseQueryString(pathAndQuery.ElementAtOrDefault(1) ?? "");
        bool takesGzip = Header("Accept-Encoding")?.Contains("gzip", StringComparison.Ordinal) == true;
        return new Request(method, pathAndQuery[0].Split('/')[^1], query, Header("Host"), takesGzip);
    }
}
