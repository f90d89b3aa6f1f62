using System.Globalization;
using System.Reflection;

namespace Demon.Cluster.Membership;

/// <summary>
/// Names the source code that computes a node's results. The build records a hash of each source file in its assembly
/// (<c>src/Directory.Build.targets</c>), so builds of one source agree whatever their system, processor, compiler or folder.
/// </summary>
internal static class SourceFingerprint
{
    private const string ResourceName = "source-hashes";

    /// <summary>Covers this library, the assembly that builds the evaluators, and those of this project that they use.</summary>
    public static string Of(Delegate buildEvaluator)
    {
        HashSet<Assembly> assemblies = [];
        Collect(typeof(SourceFingerprint).Assembly, assemblies);
        Collect(buildEvaluator.Method.Module.Assembly, assemblies);

        // A sum, because systems list files in different orders.
        ulong sum = 0;
        foreach (long hash in assemblies.SelectMany(HashesOf)) sum = unchecked(sum + (ulong)hash);
        return sum.ToString("x16", CultureInfo.InvariantCulture);
    }

    private static void Collect(Assembly assembly, HashSet<Assembly> found)
    {
        if (!found.Add(assembly)) return;
        foreach (AssemblyName used in assembly.GetReferencedAssemblies())
        {
            if (used.Name?.StartsWith("Demon.", StringComparison.Ordinal) == true) Collect(Assembly.Load(used), found);
        }
    }

    private static IEnumerable<long> HashesOf(Assembly assembly)
    {
        // A user's own assembly has none.
        using var lines = new StreamReader(assembly.GetManifestResourceStream(ResourceName) ?? Stream.Null);
        while (lines.ReadLine() is { } line) yield return long.Parse(line, CultureInfo.InvariantCulture);
    }
}
