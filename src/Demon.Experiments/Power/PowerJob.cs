using System.Text;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Physics.Statistics;

namespace Demon.Experiments.Power;

/// <summary>
/// All that a worker must know to evaluate genomes, and its form on the wire. Only a worker of the same version reads that form, and
/// nothing stores it.
/// </summary>
/// <param name="Apparatus">The apparatus.</param>
/// <param name="Shape">The family of protocols.</param>
/// <param name="Plan">The trajectories of one genome.</param>
/// <param name="Fitness">What to score by, or null for a full measurement.</param>
/// <param name="Excursion">See <see cref="PowerSearch.Excursion"/>.</param>
internal sealed record PowerJob(Apparatus Apparatus, ProtocolShape Shape, MeasurementPlan Plan, Fitness? Fitness, double Excursion)
{
    private enum Kind : byte
    {
        Linear,
        Threshold,
        Network,
        Table,
    }

    public Workload ToWorkload()
    {
        using var stream = new MemoryStream();
        using (var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true))
        {
            Apparatus a = Apparatus;
            Write(writer, [a.Quality, a.Interval, a.Delay, a.PositionNoise, a.VelocityNoise, a.Travel, a.Gain, a.EulerSubsteps]);
            Write(writer, [Plan.Segments, Plan.BurnIn, Plan.Intervals, (int?)Fitness ?? -1, Excursion]);
            WriteShape(writer);
        }

        return new Workload(Convert.ToBase64String(stream.ToArray()), Plan.Segments, Fitness is null ? LaneStatistics.Width : Tally.Width);
    }

    public static PowerJob Parse(string objective)
    {
        using var reader = new BinaryReader(new MemoryStream(Convert.FromBase64String(objective)));
        double[] a = Read(reader), job = Read(reader);
        var apparatus = new Apparatus
        {
            Quality = a[0],
            Interval = a[1],
            Delay = a[2],
            PositionNoise = a[3],
            VelocityNoise = a[4],
            Travel = a[5],
            Gain = a[6],
            EulerSubsteps = (int)a[7],
        };
        apparatus.Validate();
        return new PowerJob(apparatus, ReadShape(reader), new((int)job[0], (long)job[1], (long)job[2]),
            job[3] < 0 ? null : (Fitness)job[3], job[4]);
    }

    private static ProtocolShape ReadShape(BinaryReader reader)
    {
        double[] sensors = Read(reader), ages = Read(reader);
        Input[] inputs = [.. sensors.Select((sensor, i) => new Input((Sensor)sensor, (int)ages[i]))];
        return (Kind)reader.ReadByte() switch
        {
            Kind.Linear => new LinearShape(inputs),
            Kind.Threshold => new ThresholdShape(),
            Kind.Table => new TableShape(inputs, Array.ConvertAll(inputs, _ => Read(reader))),
            _ => new NetworkShape(inputs, Array.ConvertAll(Read(reader), width => (int)width))
            {
                Bias = reader.ReadBoolean(),
                LayerNorm = reader.ReadBoolean(),
                Symmetric = reader.ReadBoolean(),
                LinearPath = reader.ReadBoolean(),
            },
        };
    }

    private static void Write(BinaryWriter writer, double[] values)
    {
        writer.Write(values.Length);
        foreach (double value in values) writer.Write(value);
    }

    private static double[] Read(BinaryReader reader)
    {
        double[] values = new double[reader.ReadInt32()];
        for (int i = 0; i < values.Length; i++) values[i] = reader.ReadDouble();
        return values;
    }

    private void WriteShape(BinaryWriter writer)
    {
        Write(writer, [.. Shape.Inputs.Select(input => (double)input.Sensor)]);
        Write(writer, [.. Shape.Inputs.Select(input => (double)input.Age)]);
        writer.Write((byte)(
            Shape switch { LinearShape => Kind.Linear, ThresholdShape => Kind.Threshold, TableShape => Kind.Table, _ => Kind.Network }));
        if (Shape is TableShape table)
        {
            foreach (double[] axis in table.Axes) Write(writer, axis);
        }
        else if (Shape is NetworkShape network)
        {
            Write(writer, [.. network.Hidden.Select(width => (double)width)]);
            foreach (bool option in (bool[])[network.Bias, network.LayerNorm, network.Symmetric, network.LinearPath]) writer.Write(option);
        }
    }
}
