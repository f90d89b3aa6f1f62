using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

public sealed class EvaluateTests
{
    [Fact]
    public async Task A_measurement_on_a_worker_has_the_bits_of_a_local_one_and_releases_the_worker()
    {
        const string Command = "evaluate threshold --set simulation.events=2e7 --json";
        using var temporary = new TemporaryFolder();
        using DemonProcess coordinator = temporary.Start($"{Command} --threads 0 --listen 127.0.0.1:0 --address-file address");
        await coordinator.UntilAsync(() => File.Exists(temporary["address"]));
        string address = (await File.ReadAllTextAsync(temporary["address"])).Trim();
        (await temporary.RunAsync($"worker --join {address} --threads 2")).Expect();

        Exit remote = (await coordinator.ExitAsync()).Expect();
        Exit local = (await temporary.RunAsync(Command)).Expect();
        Assert.Equal(local.Number("power"), remote.Number("power"));
        Assert.Equal(local.Number("power_error"), remote.Number("power_error"));
    }
}
