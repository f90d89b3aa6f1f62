using System.Security.Cryptography;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>
/// A change of any result's bytes must be a decision. If it is one, put the new hash into Fixtures/pinned/NAME.sha256, and say why in
/// the commit. The checks on other systems read the same files.
/// </summary>
public sealed class PinnedBytesTests
{
    [Theory]
    [InlineData("small")]
    [InlineData("erasure")]
    [InlineData("steady")]
    public async Task A_small_run_has_the_pinned_bytes(string name)
    {
        using var temporary = new TemporaryFolder();
        temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "pinned"));
        (await temporary.RunAsync($"train {name}.toml --no-report --out run")).Expect();
        byte[] bytes = [.. File.ReadAllBytes(temporary["run/protocol.json"]), .. File.ReadAllBytes(temporary["run/history.csv"])];
        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        string pinned = File.ReadAllText(temporary[$"{name}.sha256"]).Trim();
        Assert.True(hash == pinned, $"The bytes of {name}.toml have changed. Their hash is now {hash}");
    }
}
