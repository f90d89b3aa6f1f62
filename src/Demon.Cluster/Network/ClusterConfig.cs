using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Remote.Transport;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Network;

/// <summary>The built-in HOCON under a user's own, and the <c>demon</c> section's times in seconds.</summary>
internal sealed record ClusterConfig(Config Own, Config BuiltIn, double Heartbeat, double Lease, double LostAfter)
{
    private const int LargestFile = 1 << 20;

    private static readonly string[] AkkasOwnAdapters = ["gremlin", "trttl"];

    /// <summary>A coordinator's or a standby's configuration.</summary>
    public Config MemberHocon
    {
        get
        {
            long heartbeat = (long)(Heartbeat * 1000), lease = (long)(Lease * 1000);
            Config times = ConfigurationFactory.ParseString($$"""
                akka.cluster {
                  failure-detector { heartbeat-interval = {{heartbeat}}ms, acceptable-heartbeat-pause = {{lease}}ms }
                  split-brain-resolver.stable-after = {{lease}}ms
                  down-removal-margin = {{heartbeat}}ms
                }
                """);
            Config provider = ConfigurationFactory.ParseString("akka.actor.provider = cluster");
            return provider.WithFallback(Layered(times, "coordinator.conf")).WithFallback(ClusterSingleton.DefaultConfig());
        }
    }

    /// <summary>A worker's configuration.</summary>
    public Config WorkerHocon
    {
        get
        {
            // The scheduler's ticks are most of what a waiting worker does, and only its heartbeat needs them.
            int tick = (int)Math.Clamp(Heartbeat * 1000 / 4, 25, 250);
            Config scheduler = ConfigurationFactory.ParseString($"akka.scheduler.tick-duration = {tick}ms");
            return Layered(scheduler, "worker.conf");
        }
    }

    /// <exception cref="SetupException">The user's file cannot be read, or its values cannot work.</exception>
    public static ClusterConfig Load(string? file)
    {
        Config builtIn = Hocon.Embedded("cluster.conf").WithFallback(Hocon.Local);
        if (file is null) return From(Config.Empty, builtIn);
        try
        {
            if (new FileInfo(file).Length > LargestFile) throw new FormatException("It is larger than 1 MB.");
            return From(Parse(File.ReadAllText(file), builtIn), builtIn);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Akka's parser reports bad input with many kinds of exception.
            throw new SetupException($"Cannot use the configuration {file}: {error.Message}", error);
        }
    }

    /// <summary>
    /// How long either end waits for the other before they part. A worker that is not yet admitted holds no jobs, and is still
    /// compiling its code: on an overloaded machine, making it start again would only add to the load.
    /// </summary>
    public double SilenceLimit(bool admitted) => admitted ? LostAfter : 3 * LostAfter;

    private Config Layered(Config times, string file) =>
        Hocon.Embedded("required.conf").WithFallback(Own).WithFallback(times).WithFallback(Hocon.Embedded(file)).WithFallback(BuiltIn);

    private static Config Parse(string text, Config builtIn)
    {
        if (text.Contains('\0', StringComparison.Ordinal)) throw new FormatException("It is not text. Save it as UTF-8.");
        Config own = ConfigurationFactory.ParseString(text.ReplaceLineEndings("\n") + '\n');
        if (own.IsEmpty) throw new FormatException("It sets nothing. Write lines such as `demon.lease = 10s`.");
        RequireKnown("", own, ["akka", "demon"]);
        if (own.HasPath("demon"))
            RequireKnown("demon.", own.GetConfig("demon"), [.. builtIn.GetConfig("demon").Root.GetObject().Items.Keys]);
        return own;
    }

    private static void RequireKnown(string prefix, Config section, string[] known)
    {
        IEnumerable<string> keys = section.Root.GetObject()?.Items.Keys ?? throw new FormatException($"'{prefix}' must be a section.");
        if (keys.Except(known).FirstOrDefault() is { } unknown)
            throw new FormatException($"'{prefix}{unknown[..Math.Min(unknown.Length, 60)]}' is not one of: {string.Join(", ", known)}.");
    }

    /// <summary>Akka would wait for ever for a transport whose adapter it cannot make.</summary>
    private static void RequireAdapters(Config hocon)
    {
        foreach (string name in hocon.GetStringList("akka.remote.dot-netty.tcp.applied-adapters").Except(AkkasOwnAdapters))
        {
            string path = $"akka.remote.adapters.{name}";
            if (!typeof(ITransportAdapterProvider).IsAssignableFrom(Type.GetType(hocon.GetString(path) ?? "")))
                throw new FormatException($"'{name}' is among the applied-adapters, so {path} must name the class of an adapter.");
        }
    }

    private static ClusterConfig From(Config own, Config builtIn)
    {
        Config hocon = own.WithFallback(builtIn);
        var config = new ClusterConfig(own, builtIn, Seconds("heartbeat"), Seconds("lease"), Seconds("lost-after"));
        if (config.Heartbeat < 0.05 || config.Lease < 2 * config.Heartbeat || config.LostAfter < config.Lease)
            throw new FormatException(
                "demon.heartbeat must be at least 50ms, lease at least twice that, and lost-after at least the lease.");
        if (hocon.GetByteSize("akka.remote.dot-netty.tcp.maximum-frame-size") < Link.LeastFrameBytes)
            throw new FormatException($"maximum-frame-size must be at least {Link.LeastFrameBytes}b.");
        RequireAdapters(hocon);
        return config;

        // Akka would read a bare number as milliseconds, which nobody means here.
        double Seconds(string key)
        {
            string path = $"demon.{key}", text = hocon.GetString(path) ?? "";
            var fault = new FormatException($"{path} must be a time with its unit, such as 2.5s, not '{text}'.");
            try
            {
                return text.Length > 0 && char.IsAsciiLetter(text[^1]) ? hocon.GetTimeSpan(path, allowInfinite: false).TotalSeconds
                    : throw fault;
            }
            catch (Exception error) when (error is FormatException or ArgumentException or OverflowException)
            {
                throw fault;
            }
        }
    }
}
