namespace Demon.EndToEnd.Tests.Harness;

/// <summary>A temporary folder, with a space in its name, in which <c>demon</c> runs.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("demon test ").FullName;

    /// <summary>The full path of a file inside.</summary>
    public string this[string name] => Path.Combine(Root, name);

    /// <param name="commandLine">Split at spaces; "double quotes" keep an argument whole.</param>
    /// <param name="environment">NAME=VALUE.</param>
    public DemonProcess Start(string commandLine, params string[] environment) =>
        new(Root, System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(commandLine), environment);

    public async Task<Exit> RunAsync(string commandLine, params string[] environment)
    {
        using DemonProcess demon = Start(commandLine, environment);
        return await demon.ExitAsync();
    }

    /// <summary>Asserts that two run folders inside, or anywhere, hold the same protocol.json and history.csv.</summary>
    public void AssertSameRun(string expected, string actual)
    {
        foreach (string name in (string[])["protocol.json", "history.csv"])
            Assert.Equal(File.ReadAllBytes(Path.Combine(this[expected], name)), File.ReadAllBytes(Path.Combine(this[actual], name)));
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
