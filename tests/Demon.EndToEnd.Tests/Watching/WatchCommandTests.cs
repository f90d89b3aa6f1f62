using System.Diagnostics;
using System.Net;
using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;
using Demon.Experiments.Sources;
using Demon.Watch;

namespace Demon.EndToEnd.Tests.Watching;

/// <summary>The real server, over HTTP. tests/acceptance/watch.sh uses its page in a browser.</summary>
public sealed class WatchCommandTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();
    private readonly HttpClient client =
        new(new HttpClientHandler { UseProxy = false, AutomaticDecompression = DecompressionMethods.GZip });

    public WatchCommandTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-1"));

    [Fact]
    public async Task It_serves_the_page_and_the_reports_to_loopback_names_and_nothing_else()
    {
        temporary.Write("report.html", "outside");
        temporary.Write("sweep/point-1/report.html", "inside");
        string[] before = Listing();
        using DemonProcess server = await ServeAsync("sweep");

        Assert.Contains("watch.js", await client.GetStringAsync("/"));
        Assert.Contains("uPlot", await client.GetStringAsync("/uPlot.iife.min.js"));
        Assert.Equal("inside", await client.GetStringAsync("/report.html?point=point-1"));
        string[] refused = ["/report.html", "/report.html?point=..", "/sweep.json", "/%2e%2e/report.html", "/..%2freport.html"];
        foreach (string path in refused) Assert.False(await SucceedsAsync(HttpMethod.Get, path), path);
        Assert.False(await SucceedsAsync(HttpMethod.Delete, "/update"));

        // A tunnel may have another port at its near end.
        Assert.True(await SucceedsAsync(HttpMethod.Get, "/update", host: "localhost:9000"));
        Assert.False(await SucceedsAsync(HttpMethod.Get, "/update", host: "demon.example"));

        JsonElement points = (await UpdateAsync()).GetProperty("panels").GetProperty("points");
        JsonElement again = (await UpdateAsync($"known={points.GetProperty("version")}")).GetProperty("panels").GetProperty("points");
        Assert.Equal((true, false), (points.TryGetProperty("content", out _), again.TryGetProperty("content", out _)));
        Assert.Equal(before, Listing());

        Exit taken = (await temporary.RunAsync($"watch run --port {client.BaseAddress!.Port}")).Expect(2);
        Assert.Contains($"Port {client.BaseAddress.Port} is in use", taken.Errors);
    }

    [Fact]
    public async Task It_answers_a_named_proxy_under_any_prefix_and_tells_another_what_to_do()
    {
        using DemonProcess server = await ServeAsync("run --allow-host Hub.example.org");
        foreach (string name in (string[])["", "watch.js", "update?known=a"])
            Assert.True(await SucceedsAsync(HttpMethod.Get, $"/user/me/proxy/8470/{name}", host: "hub.example.org:8000"), name);

        client.DefaultRequestHeaders.Host = "other.example.org";
        using HttpResponseMessage refusal = await client.GetAsync("/");
        Assert.Equal(HttpStatusCode.Forbidden, refusal.StatusCode);
        Assert.Contains("--allow-host other.example.org", await refusal.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("127.0.0.1", "localhost:9000", true)]
    [InlineData("127.0.0.1", "localhost.example.org", false)]
    [InlineData("127.0.0.1", null, false)]
    [InlineData("192.0.2.1", "localhost", false)]
    [InlineData("192.0.2.1", "hub.example.org", false)]
    public void A_visitor_must_be_local_and_name_a_known_host(string address, string? host, bool allowed) =>
        Assert.Equal(allowed, new AllowedVisitors(["hub.example.org"]).Refusal(IPAddress.Parse(address), host) is null);

    [Fact]
    public async Task What_cannot_be_shown_is_logged_once()
    {
        File.AppendAllText(temporary["run/history.csv"], "not,a,row\n");
        using DemonProcess server = await ServeAsync("run");
        for (int i = 0; i < 3; i++) await UpdateAsync();
        temporary.Write("run/starts.csv", "no,starts\n1,2\n");
        await UpdateAsync();
        await server.UntilLoggedAsync("starts.csv");
        Assert.Single(server.Errors.Split('\n'), line => line.Contains("history.csv", StringComparison.Ordinal));
    }

    [UnixFact]
    public async Task It_follows_a_run_through_a_kill_a_resumption_and_an_interruption()
    {
        using DemonProcess server = await ServeAsync("run");
        await UntilAsync(server, "finished");

        // Without workers the run waits, and takes no processor from other tests.
        const string Resume = "resume run --set search.generations=1000 --threads 0 --listen 127.0.0.1:0 --insecure";
        using DemonProcess killed = temporary.Start(Resume);
        await UntilAsync(killed, "waiting");
        await killed.UntilAsync(() => File.Exists(temporary["run/best-so-far.json"]));
        Assert.NotNull(Source.Load(temporary["run/best-so-far.json"]).Parameters);
        killed.Kill();
        Assert.Contains("demon resume run", (await UntilAsync(server, "died")).GetProperty("notice").GetString());

        using DemonProcess interrupted = temporary.Start(Resume);
        await UntilAsync(interrupted, "waiting");
        interrupted.Signal(DemonProcess.SigTerm);
        await UntilAsync(server, "stopped");
        (await interrupted.ExitAsync()).Expect(130);

        (await temporary.RunAsync("resume run --set search.generations=26 --no-report")).Expect();
        await UntilAsync(server, "finished");
        Assert.False(File.Exists(temporary["run/best-so-far.json"]));
    }

    [Theory]
    [InlineData("watch missing", "There is no folder missing")]
    [InlineData("watch run --allow-host *", "--allow-host needs the host name")]
    [InlineData("watch run --port 70000", "--port must be from 1 to 65535")]
    public async Task Bad_input_is_refused(string command, string message) =>
        Assert.Contains(message, (await temporary.RunAsync(command)).Expect(2).Errors);

    public void Dispose()
    {
        client.Dispose();
        temporary.Dispose();
    }

    private async Task<DemonProcess> ServeAsync(string folder)
    {
        DemonProcess server = temporary.Start($"watch {folder} --port 0");
        await server.UntilLoggedAsync("ssh -L ");
        client.BaseAddress = new Uri($"http://127.0.0.1:{server.Errors.Split("ssh -L ")[1].Split(':')[0]}/");
        return server;
    }

    private async Task<bool> SucceedsAsync(HttpMethod method, string path, string? host = null)
    {
        using var request = new HttpRequestMessage(method, path);
        request.Headers.Host = host;
        request.Headers.ConnectionClose = true;
        using HttpResponseMessage response = await client.SendAsync(request);
        return response.IsSuccessStatusCode;
    }

    private async Task<JsonElement> UpdateAsync(string query = "") =>
        JsonSerializer.Deserialize<JsonElement>(await client.GetStringAsync($"/update?{query}"));

    /// <returns>The summary that has this state.</returns>
    private async Task<JsonElement> UntilAsync(DemonProcess needed, string state)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            JsonElement summary = (await UpdateAsync()).GetProperty("summary");
            if (summary.GetProperty("state").GetString() == state) return summary;
            Assert.True(!needed.HasExited && waited.Elapsed < DemonProcess.Patience, $"Not {state}, but {summary}\n{needed.Errors}");
        }
    }

    private string[] Listing() =>
    [
        .. new DirectoryInfo(temporary.Root).EnumerateFileSystemInfos("*", SearchOption.AllDirectories)
            .Select(entry => $"{entry.FullName} {entry.LastWriteTimeUtc.Ticks}").Order(),
    ];
}
