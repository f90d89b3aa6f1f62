using Demon.Experiments.Settings;

namespace Demon.Experiments.Sections;

/// <summary>The key that every stored file starts with.</summary>
internal static class GeneralKeys
{
    public static readonly Key<int> Format = new("format", KeyType.Count(1, int.MaxValue), 1, "version of this file's format");
}
