using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Trap.Exports;

namespace Demon.Trap.Kinds;

/// <summary>A kind reads its protocol from these, and adds notes about values that have no effect.</summary>
internal sealed record ProtocolSource(RawSettings Settings, Apparatus Apparatus, SiScale Scale, List<string> Notes)
{
    public Tolerance? Tolerance { get; init; }
}

/// <summary>
/// A value of protocol.kind: its keys, its words and its exports. What it computes is in its <see cref="ProtocolShape"/>, and a method
/// that takes a shape gets only those of <see cref="ShapeType"/>. Each kind is listed in <see cref="ProtocolKindTable"/>.
/// </summary>
internal abstract class ProtocolKind : IProtocolKind
{
    public abstract string Name { get; }

    public abstract Type ShapeType { get; }

    /// <summary>Its own keys, in the order of a written file. Every kind also has kind, inputs and parameters.</summary>
    public virtual IReadOnlyList<Key> Keys => [];

    /// <summary>Completes "this protocol takes 2 parameters: ".</summary>
    public abstract string ParametersAre { get; }

    /// <summary>The protocol that the settings give. Its parameters are null if they give none.</summary>
    public abstract (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source);

    /// <summary>The values of its <see cref="Keys"/>, such that <see cref="Read"/> gives the same protocol back.</summary>
    public virtual IEnumerable<(Key Key, object? Value)> Write(ProtocolShape shape, double[]? parameters, Apparatus apparatus) => [];

    /// <summary>Checks its keys when another kind is in use. A file may keep them, so only one that was set later gets a note.</summary>
    public virtual void CheckUnusedKeys(ProtocolSource source, ProtocolKind inUse)
    {
        foreach (Key key in Keys.Where(key => source.Settings[key]?.Layer > 0))
        {
            source.Notes.Add($"{key.Name} has no effect on a {inUse.Name} protocol.");
        }
    }

    /// <summary>Whether parameters that were made for the first settings no longer suit the inputs of the second.</summary>
    public virtual bool InputsDiffer(RawSettings before, RawSettings after) =>
        !ProtocolSection.InputsIn(before).SequenceEqual(ProtocolSection.InputsIn(after));

    /// <summary>The inputs as files name them and as exported code takes them.</summary>
    public virtual IReadOnlyList<Input> NamedInputs(ProtocolShape shape) => shape.Inputs;

    /// <summary>Parameters that a theory gives, for an experiment that has none; null if they must be searched for.</summary>
    public virtual double[]? DesignedParameters(ProtocolShape shape, Apparatus apparatus, Tolerance? tolerance) => null;

    /// <summary>Whether no search could improve on <see cref="DesignedParameters"/>.</summary>
    public virtual bool DesignIsOptimal(ProtocolShape shape, Apparatus apparatus) => false;

    /// <summary>Where a search starts that is given no parameters, and how far each parameter mutates.</summary>
    public abstract SearchSpace RandomStart(ProtocolShape shape, Apparatus apparatus, NormalStream random);

    /// <summary>Completes "The demon is ".</summary>
    public abstract string Describe(ProtocolShape shape);

    /// <summary>Reasons, particular to this kind, why a measurement may mislead.</summary>
    public virtual IEnumerable<string> Warnings(Protocol protocol, Apparatus apparatus, Measurement measured) => [];

    /// <summary>C that ends in the function <see cref="CSource.RuleSignature"/>. It may use the array demon_parameters.</summary>
    public abstract string RuleInC(Protocol protocol);

    /// <summary>Null for a protocol that is not linear.</summary>
    public virtual LinearFilter? AsFilter(Protocol protocol) => null;

    /// <summary>The grids that an export as a table tries, from coarse to fine; null for those that suit a smooth rule.</summary>
    public virtual int[][]? TableSizes => null;

    /// <summary>Whether the trap is only ever at plus or minus one distance, so that a table needs no other places.</summary>
    public virtual bool HasTwoTraps => false;

    /// <summary>protocol.parameters, if it is set, for a shape that must have as many.</summary>
    protected double[]? ParametersFor(ProtocolShape shape, RawSettings settings)
    {
        double[]? parameters = ProtocolKeys.ParametersIn(settings);
        if (parameters is null || parameters.Length == shape.ParameterCount) return parameters;
        throw WrongCount(shape, settings, $": {ParametersAre}.");
    }

    protected BadInputException WrongCount(ProtocolShape shape, RawSettings settings, string ending)
    {
        Setting given = settings[ProtocolKeys.Parameters]!;
        return given.Refusal($"has {given.Items().Length} numbers, but this {Name} protocol takes {shape.ParameterCount}{ending}");
    }

    protected string InputsText(ProtocolShape shape) => string.Join(", ", NamedInputs(shape));
}
