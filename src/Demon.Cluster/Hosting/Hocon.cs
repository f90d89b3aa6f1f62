using Akka.Configuration;

namespace Demon.Cluster.Hosting;

/// <summary>The files of <c>cluster-config/</c>, which travel inside this assembly.</summary>
internal static class Hocon
{
    public const string SystemName = "demon";

    public static Config Local => Embedded("local.conf");

    public static Config Embedded(string name)
    {
        using var reader = new StreamReader(typeof(Hocon).Assembly.GetManifestResourceStream(name)!);
        return ConfigurationFactory.ParseString(reader.ReadToEnd());
    }
}
