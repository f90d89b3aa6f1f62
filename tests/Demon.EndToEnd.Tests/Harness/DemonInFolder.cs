namespace Demon.EndToEnd.Tests.Harness;

/// <summary>Runs <c>demon</c> with a temporary folder as its working directory.</summary>
internal static class DemonInFolder
{
    /// <param name="folder">The working directory.</param>
    /// <param name="commandLine">Split at spaces; "double quotes" keep an argument whole.</param>
    /// <param name="environment">NAME=VALUE.</param>
    public static DemonProcess Start(this TemporaryFolder folder, string commandLine, params string[] environment) =>
        new(folder.Root, System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(commandLine), environment);

    public static async Task<Exit> RunAsync(this TemporaryFolder folder, string commandLine, params string[] environment)
    {
        using DemonProcess demon = folder.Start(commandLine, environment);
        return await demon.ExitAsync();
    }

    /// <summary>Asserts that two run folders inside, or anywhere, hold the same protocol.json and history.csv.</summary>
    public static void AssertSameRun(this TemporaryFolder folder, string expected, string actual)
    {
        foreach (string name in (string[])["protocol.json", "history.csv"])
        {
            byte[] expectedBytes = File.ReadAllBytes(Path.Combine(folder[expected], name));
            Assert.Equal(expectedBytes, File.ReadAllBytes(Path.Combine(folder[actual], name)));
        }
    }
}
