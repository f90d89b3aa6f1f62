namespace Demon.Testing;

/// <summary>A test that needs POSIX signals or devices.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Needs POSIX signals or devices." : null;

    /// <summary>A device that not every system has.</summary>
    public string? Needs
    {
        get;
        set => (field, Skip) = (value, File.Exists(value) ? Skip : $"Needs {value}.");
    }
}
