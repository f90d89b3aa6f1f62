using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using Hyperion;

namespace Demon.Cluster.Wire;

/// <summary>Hyperion, for <see cref="IWireMessage"/>s alone. Its filter works only when passed to the constructor like this.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : HyperionSerializer(system, new HyperionSerializerSettings(
    preserveObjectReferences: false, versionTolerance: false, knownTypesProvider: null, [], [], disallowUnsafeType: true, new OwnTypes()))
{
    public override object FromBinary(byte[] bytes, Type type) =>
        base.FromBinary(bytes, type) as IWireMessage ?? throw new SerializationException("The message is not one of this program's.");

    private sealed class OwnTypes : ITypeFilter
    {
        private static readonly HashSet<string> Names =
        [
            .. typeof(IWireMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IWireMessage)))
                .Append(typeof(long)).Append(typeof(string)).Select(type => $"{type.FullName},{type.Assembly.GetName().Name}"),
        ];

        // A name comes with or without the assembly's version and key.
        public bool IsAllowed(string typeName) =>
            Names.Contains(string.Join(',', typeName.Split(',', StringSplitOptions.TrimEntries).Take(2)));
    }
}

/// <summary>Stands in for a serializer of Akka's that would build whatever type the sender names.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system, Config config) : SerializerWithStringManifest(system)
{
    public override int Identifier { get; } = config.GetInt("identifier");

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} may not cross the network.");

    public override object FromBinary(byte[] bytes, string manifest) =>
        throw new SerializationException("The message is not one of this program's.");
}
