using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;
using Demon.Trap.Exports;
using Demon.Trap.Scoring;

namespace Demon.Trap.Kinds;

/// <summary>
/// kind = "kalman": see <see cref="KalmanShape"/>. Its keys are the apparatus that the filter assumes, and "auto" is the experiment's own.
/// A protocol that has parameters is written with all of them as numbers, so that it stays the same on another apparatus.
/// </summary>
internal sealed class KalmanKind : ProtocolKind
{
    public override string Name => "kalman";

    public override Type ShapeType => typeof(KalmanShape);

    public override IReadOnlyList<Key> Keys => [.. ModelKey.All.Select(entry => entry.Key)];

    public override string ParametersAre => "the gains on the estimates of x and v of each mode, and of each low-pass";

    public override (ProtocolShape Shape, double[]? Parameters) Read(ProtocolSource source)
    {
        RawSettings settings = source.Settings;
        List<Input> inputs = ProtocolSection.InputsIn(settings);
        if (inputs.All(input => input.Sensor == Sensor.Trap))
            throw settings[ProtocolSection.Inputs]!.Refusal("must name x or v for a kalman protocol, which estimates them from readings.");
        if (inputs.Any(input => input.Age > 0))
            source.Notes.Add("Older readings in protocol.inputs add nothing to a kalman protocol, which remembers them all.");

        var shape = KalmanShape.For(inputs, ModelIn(source));
        string[] differences = [.. Differences(shape, source.Apparatus)];
        if (differences.Length > 0) source.Notes.Add($"The filter was made for another apparatus, with {string.Join(", ", differences)}.");
        return (shape, ParametersFor(shape, settings));
    }

    public override IEnumerable<(Key Key, object? Value)> Write(ProtocolShape shape, double[]? parameters, Apparatus apparatus)
    {
        Apparatus model = ((KalmanShape)shape).Model;
        foreach (ModelKey entry in ModelKey.All)
        {
            bool followsApparatus = parameters is null && entry.Agrees(model, apparatus);
            bool isImplied = entry.AddsState && entry.Agrees(model, model.MainModeAlone) && (followsApparatus || parameters is not null);
            yield return (entry.Key, isImplied ? null : followsApparatus ? "auto" : entry.Get(model));
        }
    }

    public override bool InputsDiffer(RawSettings before, RawSettings after)
    {
        static IEnumerable<Input> Used(RawSettings settings) => KalmanShape.For(ProtocolSection.InputsIn(settings), new Apparatus()).Inputs;
        return !Used(before).SequenceEqual(Used(after));
    }

    /// <summary>It always knows its trap.</summary>
    public override IReadOnlyList<Input> NamedInputs(ProtocolShape shape) => [.. shape.Inputs.Where(input => input != Input.Trap)];

    public override double[] DesignedParameters(ProtocolShape shape, Apparatus apparatus, Tolerance? tolerance) =>
        ((KalmanShape)shape).BestGains(apparatus.Travel);

    public override bool DesignIsOptimal(ProtocolShape shape, Apparatus apparatus) =>
        double.IsPositiveInfinity(apparatus.Travel) && !Differences((KalmanShape)shape, apparatus).Any();

    /// <summary>Its gains are those of a linear protocol of x and v, and any further ones are like that of x.</summary>
    public override SearchSpace RandomStart(ProtocolShape shape, Apparatus apparatus, NormalStream random) =>
        ProtocolSpace.OfGains([.. Enumerable.Range(0, shape.ParameterCount).Select(i => i == 1 ? Input.V : Input.X)], apparatus, random);

    public override string Describe(ProtocolShape shape) => $"a Kalman filter of {InputsText(shape)}, with gains on its estimates";

    /// <summary>The z-transform of the recursion: (I − M z⁻¹)⁻¹ is its adjugate over its determinant, both polynomials in z⁻¹.</summary>
    public override LinearFilter AsFilter(Protocol protocol)
    {
        var shape = (KalmanShape)protocol.Shape;
        KalmanRecursion recursion = shape.Recursion();
        Matrix m = recursion.FromEstimate;
        double[] weights = recursion.OutputWeights(protocol.Parameters);
        var onEstimate = Matrix.Column(weights[..m.Rows]);
        double[] determinant = m.CharacteristicPolynomial();
        double[] ThroughEstimate(Matrix entry)
        {
            List<Matrix> terms = [entry];
            while (terms.Count < m.Rows) terms.Add(m * terms[^1] + determinant[terms.Count] * entry);
            return [.. terms.Select(onEstimate.Dot)];
        }

        var filter = new LinearFilter(determinant);
        foreach ((Input input, Matrix entry) in shape.Inputs.Zip(recursion.FromInputs)) filter.Add(input, ThroughEstimate(entry));

        int delay = shape.Model.WholeDelay;
        filter.Add(new Input(Sensor.Trap, delay), ThroughEstimate(recursion.FromLaterTrap));
        filter.Add(new Input(Sensor.Trap, delay + 1), ThroughEstimate(recursion.FromEarlierTrap));
        for (int age = 0; age <= delay; age++) filter.AddUnfiltered(new Input(Sensor.Trap, age), weights[m.Rows + age]);
        return filter;
    }

    public override string RuleInC(Protocol protocol)
    {
        var shape = (KalmanShape)protocol.Shape;
        KalmanRecursion recursion = shape.Recursion();
        int delay = shape.Model.WholeDelay;
        Matrix[] update = [recursion.FromEstimate, recursion.FromLaterTrap, recursion.FromEarlierTrap, .. recursion.FromInputs[..^1]];
        string assumed = string.Join("\n *   ", ModelKey.All
            .Where(entry => !entry.AddsState || !entry.Agrees(shape.Model, shape.Model.MainModeAlone))
            .Select(entry => entry.Describe(shape.Model)));
        int size = shape.ParameterCount;
        return $$"""
            /* This protocol remembers its readings and its moves. So call it exactly once an interval, always make the move that it
             * returns, and call demon_reset whenever the loop starts anew. Each source file that includes this has a memory of its own.
             * The filter assumes:
             *   {{assumed}}
             */
            #define DEMON_WHOLE_DELAY {{delay}}

            /* The estimate at the time of the newest reading, which starts with x and v; and the earlier traps, the newest first. */
            static demon_real demon_estimate[{{size}}], demon_traps[DEMON_WHOLE_DELAY + 2];

            /* The weights in each number of the new estimate: of the last estimate, of the two oldest traps, and of the inputs. */
            {{CSource.Array("update", SideBySide(update))}}

            /* The weights in each number at the time of the move: of the new estimate, and of all traps but the oldest. */
            {{CSource.Array("predict", SideBySide([recursion.ToNow, .. recursion.TrapsToNow]))}}

            {{CSource.Dot}}

            static inline void demon_reset(void)
            {
                for (int i = 0; i < {{size}}; i++) demon_estimate[i] = 0;
                for (int k = 0; k < DEMON_WHOLE_DELAY + 2; k++) demon_traps[k] = 0;
            }

            {{CSource.RuleSignature}}
            {
                demon_real last[{{size}}];
                for (int i = 0; i < {{size}}; i++) last[i] = demon_estimate[i];
                for (int i = 0; i < {{size}}; i++) {
                    const demon_real *w = demon_update + i * ({{size + 2}} + DEMON_INPUTS);
                    demon_estimate[i] = demon_dot(w, last, {{size}}) + demon_dot(w + {{size}}, demon_traps + DEMON_WHOLE_DELAY, 2)
                        + demon_dot(w + {{size + 2}}, u, DEMON_INPUTS);
                }

                demon_real trap = 0;
                for (int i = 0; i < {{size}}; i++) {
                    const demon_real *w = demon_predict + i * (DEMON_WHOLE_DELAY + {{size + 1}});
                    trap += demon_parameters[i] * (demon_dot(w, demon_estimate, {{size}})
                        + demon_dot(w + {{size}}, demon_traps, DEMON_WHOLE_DELAY + 1));
                }

            #ifdef DEMON_TRAVEL
                trap = trap > DEMON_TRAVEL ? DEMON_TRAVEL : trap < -DEMON_TRAVEL ? -DEMON_TRAVEL : trap;
            #endif
                for (int k = DEMON_WHOLE_DELAY + 1; k > 0; k--) demon_traps[k] = demon_traps[k - 1];
                demon_traps[0] = trap;
                return trap;
            }
            """;

        static double[] SideBySide(Matrix[] blocks) =>
            [.. Enumerable.Range(0, blocks[0].Rows).SelectMany(row => blocks.SelectMany(block => block.Row(row).Entries))];
    }

    /// <summary>Each value that the filter assumes and the apparatus does not have, as "feedback.delay = 0".</summary>
    public static IEnumerable<string> Differences(KalmanShape shape, Apparatus apparatus) =>
        ModelKey.All.Where(entry => !entry.Agrees(shape.Model, apparatus)).Select(entry => entry.Describe(shape.Model));

    private static Apparatus ModelIn(ProtocolSource source)
    {
        // The model's keys are read as the apparatus's are, with their units and limits, but a refusal names what the user wrote.
        Apparatus Over(Apparatus start) => ModelKey.All.Aggregate(start, (model, entry) =>
            source.Settings[entry.Key] is { IsAutomatic: false } given
                ? ApparatusKeys.Group.ReadAs(entry.OfApparatus, given, source.Scale, model)
                : model);

        // A stored filter names the modes and low-passes that it has. So where its gains suffice, it takes none from the apparatus.
        Apparatus model = Over(source.Apparatus.MainModeAlone);
        if (source.Settings[ProtocolKeys.Parameters]?.Items().Length != PlantDynamics.SizeOf(model)) model = Over(source.Apparatus);
        if (model.Step is < Apparatus.MinStep or > Apparatus.MaxStep)
        {
            throw source.Settings.Latest(ModelKey.Interval.Key, ModelKey.Quality.Key).Refusal(
                $"makes the filter's interval last {NumberText.Rounded(model.Step)}/omega0. " +
                $"That must be {new Limits(Apparatus.MinStep, Apparatus.MaxStep)}.");
        }

        if (Math.Abs(model.Gain) >= 1 / Apparatus.MaxGain) return model;
        Setting gain = source.Settings[ModelKey.Gain.Key] is { IsAutomatic: false } own ? own : source.Settings[ApparatusKeys.Gain]!;
        throw gain.Refusal("must be at least 1e-6 in size for a kalman protocol, which divides by it.");
    }

    private sealed record ModelKey(Key OfApparatus, Func<Apparatus, object> Get, bool AddsState = false)
    {
        public static readonly ModelKey Quality = new(ApparatusKeys.Quality, model => model.Quality);

        public static readonly ModelKey Interval = new(ApparatusKeys.Interval, model => model.Interval);

        public static readonly ModelKey Gain = new(ApparatusKeys.Gain, model => model.Gain);

        public static readonly ModelKey[] All =
        [
            Quality,
            Interval,
            new(ApparatusKeys.Delay, model => model.Delay),
            new(ApparatusKeys.PositionNoise, model => model.PositionNoise),
            new(ApparatusKeys.VelocityNoise, model => model.VelocityNoise),
            Gain,
            new(ApparatusKeys.Modes, model => ModeKeys.Write(model.Modes), AddsState: true),
            new(ApparatusKeys.ActuatorBandwidth, model => model.ActuatorBandwidth, AddsState: true),
            new(ApparatusKeys.DetectorBandwidth, model => model.DetectorBandwidth, AddsState: true),
        ];

        public Key Key { get; } = new($"protocol.model_{OfApparatus.Leaf}", $"the {OfApparatus.Name} that the filter assumes")
        {
            Unit = OfApparatus.Unit,
        };

        public bool Agrees(Apparatus one, Apparatus other) => TomlText.Of(Get(one)) == TomlText.Of(Get(other));

        public string Describe(Apparatus model) =>
            $"{OfApparatus.Name} = {(Get(model) is double number ? NumberText.Rounded(number) : TomlText.Of(Get(model)))}";
    }
}
