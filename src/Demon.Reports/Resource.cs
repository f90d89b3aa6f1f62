using System.Reflection;

namespace Demon.Reports;

/// <summary>Embedded files.</summary>
internal static class Resource
{
    /// <summary>A file of the given assembly, or else of this one.</summary>
    public static byte[] Bytes(string name, Assembly? assembly = null)
    {
        using Stream stream = assembly?.GetManifestResourceStream(name)
            ?? typeof(Resource).Assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException(null, name);
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
