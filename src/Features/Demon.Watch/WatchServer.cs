using System.Collections.Specialized;
using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Demon.Reports;
using Demon.Reports.Pages;
using Microsoft.Win32.SafeHandles;

namespace Demon.Watch;

/// <summary>Serves the live page of one folder. Its addresses are a fixed list: no part of a request ever becomes a path.</summary>
internal sealed class WatchServer(WatchedFolder folder, int? port, IEnumerable<string> proxies) : IDisposable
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

    /// <summary>How long a connection may stay open. Each carries one request.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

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

    private readonly AllowedVisitors visitors = new(proxies);
    private readonly TcpListener listener = LoopbackListener.Start(port);

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public string Address => $"http://127.0.0.1:{Port}/";

    public async Task ServeAsync(CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                Socket connection = await listener.AcceptSocketAsync(cancellation);
                _ = Task.Run(() => AnswerAsync(connection), cancellation);
            }
            catch (SocketException error)
            {
                folder.Failures.Add(error);
                await Task.Delay(TimeSpan.FromSeconds(0.1), cancellation);
            }
        }
    }

    public void Dispose() => listener.Dispose();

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

    private static async Task SendAsync(Stream stream, Request? request, Answer answer, CancellationToken cancellation)
    {
        bool compress = answer.Body.Length >= ShortestCompressed && request?.TakesGzip == true;
        byte[] body = compress ? Compressed(answer.Body) : answer.Body;
        List<string> head =
        [
            $"HTTP/1.1 {(int)answer.Code} {answer.Code}",
            $"Content-Type: {answer.Type}",
            $"Content-Length: {body.Length}",
            $"Content-Security-Policy: {answer.Policy}",
            "X-Content-Type-Options: nosniff",
            "Cache-Control: no-store",
            "Connection: close",
        ];
        if (compress) head.Add("Content-Encoding: gzip");
        await stream.WriteAsync(Encoding.ASCII.GetBytes(string.Join("\r\n", head) + "\r\n\r\n"), cancellation);
        if (request?.Method != "HEAD") await stream.WriteAsync(body, cancellation);
    }

    private async Task AnswerAsync(Socket connection)
    {
        using var deadline = new CancellationTokenSource(Patience);
        try
        {
            await using var stream = new NetworkStream(connection);
            connection.NoDelay = true;
            Request? request = await Request.ReadAsync(stream, deadline.Token);
            await SendAsync(stream, request, AnswerOrFailure(request, ((IPEndPoint)connection.RemoteEndPoint!).Address), deadline.Token);

            // Closing a connection with unread bytes would reset it, and the answer might be lost.
            connection.Shutdown(SocketShutdown.Send);
            await stream.CopyToAsync(Stream.Null, deadline.Token);
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            // The browser has gone, or had opened a connection that it did not need.
        }
        catch (Exception error)
        {
            folder.Failures.Add(error);
        }
        finally
        {
            connection.Dispose();
        }
    }

    private Answer AnswerOrFailure(Request? request, IPAddress from)
    {
        if (request is null) return Answer.Refusal(HttpStatusCode.BadRequest, "This is no HTTP request, or its headers are too long.");
        if (visitors.Refusal(from, request.Host) is { } refusal) return Answer.Refusal(HttpStatusCode.Forbidden, refusal);
        try
        {
            return AnswerTo(request);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            folder.Failures.Add(error);
            return Answer.Refusal(HttpStatusCode.InternalServerError, $"This cannot be shown: {error.Message}");
        }
    }

    private Answer AnswerTo(Request request)
    {
        if (request.Method is not ("GET" or "HEAD")) return Answer.Refusal(HttpStatusCode.MethodNotAllowed, "This page only reads.");

        NameValueCollection query = request.Query;
        string name = request.Name is "" ? "watch.html" : request.Name;
        if (Assets.TryGetValue(name, out string? type)) return new Answer(type, Resource.Bytes(name, typeof(WatchServer).Assembly));
        if (name == "update") return new Answer("application/json", PageUpdate.Of(folder.Read(ViewOf(query)), List(query["known"])));
        if (name == Publication.ReportName) return Report(query["point"]);
        return Answer.Refusal(HttpStatusCode.NotFound, "There is no such page. Behind a proxy, end the address with a slash.");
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
