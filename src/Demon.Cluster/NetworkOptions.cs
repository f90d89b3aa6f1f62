namespace Demon.Cluster;

/// <summary>How a coordinator or a worker uses the network.</summary>
public sealed record NetworkOptions
{
    /// <summary>
    /// The <c>HOST:PORT</c> to bind. A coordinator needs it, and may give <c>0.0.0.0</c> for every interface. A worker by default takes
    /// a free port on the interface that leads to its coordinator.
    /// </summary>
    public string? Listen { get; init; }

    /// <summary>The <c>HOST</c> or <c>HOST:PORT</c> at which the other nodes reach this one, if that is not the address it binds.</summary>
    public string? Advertise { get; init; }

    /// <summary>A folder made by <see cref="ClusterKeys.Generate(string, int)"/> or <c>demon keygen</c>. It turns on mutual TLS.</summary>
    public string? Keys { get; init; }

    /// <summary>Allows addresses beyond loopback without <see cref="Keys"/>. Anyone who reaches the port can then falsify scores.</summary>
    public bool Insecure { get; init; }

    /// <summary>A HOCON file whose values override the built-in configuration.</summary>
    public string? ConfigFile { get; init; }
}
