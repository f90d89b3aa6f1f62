using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Akka.Serialization;
using Akka.TestKit.Xunit2;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Tests.Wire;

/// <summary>The serializers as the shipped configuration sets them up, without the network.</summary>
public sealed class WireTests() : TestKit(Akka.Configuration.ConfigurationFactory.ParseString("akka.actor.provider = local")
    .WithFallback(ClusterConfig.Load(null).MemberHocon))
{
    private static readonly Job Large =
        new(1, 2, new string('µ', 70_000), [.. Enumerable.Range(0, 250_000).Select(i => (byte)(i % 251))], 3, 4, 5, 6, 7, 8);

    private Serializer Wire => Sys.Serialization.FindSerializerFor(new Leaving());

    [Fact]
    public void Every_message_survives_the_wire()
    {
        IWireMessage[] messages =
        [
            new Hello("1", "näme", 2), new Refusal("no"), new Admitted(["a:1"]), new Closing(true, true),
            new Leaving(), new Revoke(1),
            Large with { Objective = null, Genomes = [1], Key = ulong.MaxValue, Parts = 2, FirstGenome = 3, RecipeId = 4, Recipe = [5] },
            new JobDone(1, [2, 3], 0.5), new JobFailed(1, "why"),
            new JobReturned(1, true), new Heartbeat([1, 2], true), new Fragment(1, 2, 3, [4]),
            new Greeting(true, 1, ["a:1", "b:2"], "run", 2), new Application(new Hello("1", "name", 2), "code", IsStandby: true),
            new FilePiece(1, "name", [2], true), new FileRemoved(1, "name"), new CopyMark(1, "run", true, true, 2), new CopyReceipt(1),
        ];
        Assert.Equal(
            typeof(Job).Assembly.GetTypes().Count(type => type.IsClass && type.IsAssignableTo(typeof(IWireMessage))), messages.Length);
        Assert.IsAssignableFrom<HyperionSerializer>(Wire);
        Assert.All(
            messages, message => Assert.Equivalent(message, Wire.FromBinary(Wire.ToBinary(message), message.GetType()), strict: true));
    }

    [Fact]
    public void Hyperion_builds_no_other_type()
    {
        var permissive = new HyperionSerializer((ExtendedActorSystem)Sys);
        foreach (object foreign in new object[] { new Stranger(1), new List<Revoke> { new(1) }, new[] { new Stranger(1) }, "text" })
            Assert.ThrowsAny<Exception>(() => Wire.FromBinary<object>(permissive.ToBinary(foreign)));

        // The filter, not the check of the result, is what stops it: the type is never built.
        Exception error = Assert.ThrowsAny<Exception>(() => Wire.FromBinary<object>(Wire.ToBinary(new Stranger(1))));
        Assert.Contains("Evil", error.GetBaseException().GetType().Name);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(16)]
    [InlineData(22)]
    [InlineData(36)]
    public void Akkas_serializers_of_named_types_refuse(int identifier)
    {
        byte[] json = Encoding.UTF8.GetBytes($$"""{"$type":"{{typeof(Stranger).AssemblyQualifiedName}}","Value":1}""");
        Assert.Contains("not one of this program's", Assert.Throws<SerializationException>(
            () => Sys.Serialization.Deserialize(json, identifier, "")).Message);
    }

    [Fact]
    public void A_large_message_crosses_in_frames_and_one_with_a_piece_missing_is_lost_whole()
    {
        List<IWireMessage> frames = [];
        Link sender = new(Wire, frames.Add), receiver = new(Wire, _ => { });
        for (int id = 1; id <= 3; id++) sender.Send(Large with { Id = id });
        Assert.All(frames, frame => Assert.InRange(Wire.ToBinary(frame).Length, 1, Link.FragmentBytes + 200));

        // The end of the first and the start of the second are lost: what is left would fit together.
        int each = frames.Count / 3;
        frames.RemoveRange(2, each);
        var arrived = (Job)Assert.Single(frames.Select(receiver.Receive).OfType<IWireMessage>());
        Assert.Equal(Large.Genomes, arrived.Genomes);
        Assert.Equal(Large with { Id = 3 }, arrived with { Genomes = Large.Genomes });
    }

    private sealed record Stranger(int Value);
}
