using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Demon.EndToEnd.Tests.Layers;

/// <summary>One project of the source, as its compiled assembly and its Offered.txt describe it.</summary>
internal sealed record Layer(string Name)
{
    /// <summary>From the lowest to the highest.</summary>
    public static IReadOnlyList<Layer> All { get; } =
    [
        new("Demon.Physics"), new("Demon.Evolution"), new("Demon.Cluster"), new("Demon.Experiments"), new("Demon.Reports"), new("demon"),
    ];

    /// <summary>The internal types that the layer's Offered.txt lists.</summary>
    public IEnumerable<string> Offered() =>
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Layers", Name, "Offered.txt"))
            .Where(line => line.Length > 0 && !line.StartsWith('#'));

    /// <summary>The internal types of another layer that this one uses. A nested type counts as the type that holds it.</summary>
    public IEnumerable<string> InternalsUsedFrom(Layer other)
    {
        Assembly assembly = Assembly.Load(other.Name);
        return TypesUsedFrom(other).Where(name => !assembly.GetType(name, throwOnError: true)!.IsPublic);
    }

    /// <summary>All types of another layer that this one uses.</summary>
    public List<string> TypesUsedFrom(Layer other)
    {
        using var file = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, Name + ".dll")));
        MetadataReader metadata = file.GetMetadataReader();
        List<string> names = [];
        foreach (TypeReference type in metadata.TypeReferences.Select(metadata.GetTypeReference))
        {
            if (type.ResolutionScope.Kind != HandleKind.AssemblyReference) continue;
            AssemblyReference home = metadata.GetAssemblyReference((AssemblyReferenceHandle)type.ResolutionScope);
            if (metadata.GetString(home.Name) != other.Name) continue;
            names.Add($"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}");
        }

        return names;
    }
}
