using Demon.Cluster.Coordinating;

namespace Demon.Cluster.Tests.Storage;

public sealed class SaveIntervalTests
{
    [Fact]
    public void A_suspension_during_one_save_does_not_put_off_the_next()
    {
        var interval = new SaveInterval();
        double[] waits = [interval.After(600), interval.After(0.01), interval.After(600), interval.After(0.01)];
        Assert.All(waits, wait => Assert.Equal(1, wait));
    }

    [Fact]
    public void Saves_that_stay_slow_take_two_percent_of_the_time()
    {
        var interval = new SaveInterval();
        interval.After(2);
        Assert.Equal(100, interval.After(2));
    }
}
