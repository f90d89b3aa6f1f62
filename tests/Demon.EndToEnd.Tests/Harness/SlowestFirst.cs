using Xunit.Abstractions;

[assembly: TestCollectionOrderer("Demon.EndToEnd.Tests.Harness.SlowestFirst", "Demon.EndToEnd.Tests")]

namespace Demon.EndToEnd.Tests.Harness;

/// <summary>The tests of a class run in turn. A slow class that began last would leave the other cores idle.</summary>
public sealed class SlowestFirst : ITestCollectionOrderer
{
    private static readonly string[] Slow =
        [nameof(Cluster.StandbyTests), nameof(Manual.GuideTests), nameof(Cluster.FaultTests), nameof(Cluster.ProgramTests)];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderByDescending(collection => Slow.Contains(collection.DisplayName.Split('.')[^1]));
}
