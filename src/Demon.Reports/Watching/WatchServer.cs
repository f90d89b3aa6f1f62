using System.Collections.Specialized;
using System.IO.Compression;
using System.Net;
using System.Text;
using Demon.Experiments.Text;
using Microsoft.Win32.SafeHandles;

namespace Demon.Reports.Watching;

/// <summary>Serves the live page of one folder. Its addresses are a fixed list: no part of a request ever becomes a path.</summary>
internal sealed class WatchServer : IDisposable
{
    private const string Html = "text/html; charset=utf-8";
    private const string Script = "text/javascript; charset=utf-8";
    private const string Style = "text/css; charset=utf-8";
    private const string PagePolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; connect-src 'self'; img-src data:; " +
        "frame-ancestors 'none'";
    private const string ReportPolicy = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; sandbox";

    /// <summary>A shorter answer fits in one packet anyway.</summary>
    private const int ShortestCompressed = 1400;

    /// <summary>The embedded files that make the page, with their types.</summary>
    private static readonly Dictionary<string, string> Assets = new()
    {
        ["watch.html"] = Html,
        ["watch.js"] = Script,
        ["panel.js"] = Script,
        ["plot.js"] = Script,
        ["marks.js"] = Script,
        ["text.js"] = Script,
        ["uPlot.iife.min.js"] = Script,
        ["report.css"] = Style,
        ["watch.css"] = Style,
        ["uPlot.min.css"] = Style,
        ["DejaVuSans.ttf"] = "font/ttf",
    };

    private readonly WatchedFolder folder;
    private readonly HttpListener listener;

    /// <param name="folder">What the page shows.</param>
    /// <param name="port">See <see cref="LoopbackListener.Start"/>.</param>
    public WatchServer(WatchedFolder folder, int? port)
    {
        this.folder = folder;
        (listener, Port) = LoopbackListener.Start(port);
    }

    public int Port { get; }

    public string Address => $"http://127.0.0.1:{Port}/";

    /// <summary>Answers requests until it is cancelled.</summary>
    public async Task ServeAsync(CancellationToken cancellation)
    {
        while (true)
        {
            HttpListenerContext context = await listener.GetContextAsync().WaitAsync(cancellation);
            _ = Task.Run(() => AnswerAsync(context), cancellation);
        }
    }

    public void Dispose() => listener.Close();

    private static View ViewOf(NameValueCollection query)
    {
        double? from = NumberText.Parse(query["from"] ?? "");
        double? to = NumberText.Parse(query["to"] ?? "");
        return new View { Point = query["point"], Detail = from < to ? (from.Value, to.Value) : null, Expanded = List(query["expanded"]) };
    }

    private static string[] List(string? commaSeparated) => commaSeparated?.Split(',') ?? [];

    private static byte[] Compressed(byte[] body)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest)) gzip.Write(body);
        return bytes.ToArray();
    }

    private async Task AnswerAsync(HttpListenerContext context)
    {
        HttpListenerResponse response = context.Response;
        try
        {
            Answer answer = AnswerTo(context.Request);
            bool compress = answer.Body.Length >= ShortestCompressed
                && context.Request.Headers["Accept-Encoding"]?.Contains("gzip", StringComparison.Ordinal) == true;
            byte[] body = compress ? Compressed(answer.Body) : answer.Body;
            response.StatusCode = (int)answer.Code;
            response.ContentType = answer.Type;
            response.ContentLength64 = body.Length;
            if (compress) response.Headers["Content-Encoding"] = "gzip";
            response.Headers["Content-Security-Policy"] = answer.Policy;
            response.Headers["X-Content-Type-Options"] = "nosniff";
            response.Headers["Cache-Control"] = "no-store";
            if (context.Request.HttpMethod != "HEAD") await response.OutputStream.WriteAsync(body);
            response.Close();
        }
        catch (Exception)
        {
            // The browser has gone, or the folder changed under a request. The page asks again.
            response.Abort();
        }
    }

    private Answer AnswerTo(HttpListenerRequest request)
    {
        if (request.HttpMethod is not ("GET" or "HEAD")) return Answer.Refusal(HttpStatusCode.MethodNotAllowed, "This page only reads.");

        NameValueCollection query = request.QueryString;
        string name = request.Url!.AbsolutePath is "/" ? "watch.html" : request.Url.AbsolutePath[1..];
        if (Assets.TryGetValue(name, out string? type)) return new Answer(type, Resource.Bytes(name));
        if (name == "update") return new Answer("application/json", PageUpdate.Of(folder.Read(ViewOf(query)), List(query["known"])));
        if (name == Pages.Publication.ReportName) return Report(query["point"]);
        return Answer.Refusal(HttpStatusCode.NotFound, "There is no such page.");
    }

    private Answer Report(string? point)
    {
        using SafeFileHandle? handle = folder.OpenReport(point);
        if (handle is null) return Answer.Refusal(HttpStatusCode.NotFound, "There is no report yet.");

        using var file = new FileStream(handle, FileAccess.Read);
        byte[] report = new byte[file.Length];
        file.ReadExactly(report);
        return new Answer(Html, report) { Policy = ReportPolicy };
    }

    private sealed record Answer(string Type, byte[] Body)
    {
        public HttpStatusCode Code { get; init; } = HttpStatusCode.OK;

        public string Policy { get; init; } = PagePolicy;

        public static Answer Refusal(HttpStatusCode code, string reason) =>
            new("text/plain; charset=utf-8", Encoding.UTF8.GetBytes(reason + "\n")) { Code = code };
    }
}
