using System.Security.Cryptography;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>
/// A change of any result's bytes must be a decision. If it is one, put the new hash into Fixtures/pinned/sha256.txt, and say why in the
/// commit. The checks on other systems read the same files.
/// </summary>
public sealed class PinnedBytesTests
{
    [Fact]
    public async Task A_small_run_has_the_pinned_bytes()
    {
        using var temporary = new TemporaryFolder();
        temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "pinned"));
        (await temporary.RunAsync("train small.toml --no-report --out run")).Expect();
        byte[] bytes = [.. File.ReadAllBytes(temporary["run/protocol.json"]), .. File.ReadAllBytes(temporary["run/history.csv"])];
        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        Assert.True(hash == File.ReadAllText(temporary["sha256.txt"]).Trim(), $"The bytes have changed. Their hash is now {hash}");
    }
}
