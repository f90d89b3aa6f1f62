namespace Demon.EndToEnd.Tests.Layers;

/// <summary>
/// The compiler lets a layer see every internal type of the layers below it. These tests hold it to the types that each of those lists
/// in its Offered.txt.
/// </summary>
public sealed class LayerContractTests
{
    public static TheoryData<string> LowerLayers => [.. Layer.All.SkipLast(1).Select(layer => layer.Name)];

    [Theory]
    [MemberData(nameof(LowerLayers))]
    public void Higher_layers_use_only_what_a_layer_offers(string name)
    {
        var layer = new Layer(name);
        string[] unlisted = [.. UsedInternalsOf(layer).Except(layer.Offered())];
        Assert.True(unlisted.Length == 0, $"Do without these types, or add them to src/{name}/Offered.txt:\n{string.Join('\n', unlisted)}");
    }

    [Theory]
    [MemberData(nameof(LowerLayers))]
    public void A_layer_offers_only_what_higher_layers_use(string name)
    {
        var layer = new Layer(name);
        string[] unused = [.. layer.Offered().Except(UsedInternalsOf(layer))];
        Assert.True(unused.Length == 0, $"Remove these types from src/{name}/Offered.txt:\n{string.Join('\n', unused)}");
    }

    [Theory]
    [InlineData("Demon.Evolution", "Demon.Physics")]
    [InlineData("Demon.Cluster", "Demon.Physics")]
    [InlineData("Demon.Physics", "Demon.Evolution")]
    [InlineData("Demon.Physics", "Demon.Cluster")]
    public void The_search_and_the_physics_know_nothing_of_each_other(string user, string other) =>
        Assert.Empty(new Layer(user).TypesUsedFrom(new Layer(other)));

    private static IEnumerable<string> UsedInternalsOf(Layer layer) =>
        Layer.All.SelectMany(user => user.InternalsUsedFrom(layer)).Order(StringComparer.Ordinal);
}
