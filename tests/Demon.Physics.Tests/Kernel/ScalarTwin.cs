using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests.Kernel;

/// <summary>One trajectory, written plainly: doubles, the platform's own functions, and a list of every reading.</summary>
internal sealed class ScalarTwin
{
    private readonly Apparatus apparatus;
    private readonly Protocol protocol;
    private readonly ScalarGaussians noise;
    private readonly List<double[]> readings = [];
    private readonly double[] protocolState;

    public ScalarTwin(Apparatus apparatus, Protocol protocol, ulong key, int lane)
    {
        (this.apparatus, this.protocol, noise) = (apparatus, protocol, new ScalarGaussians(key, lane));
        protocolState = new double[protocol.Shape.StateCount];
        Trap = Math.Clamp(protocol.Shape.InitialTrap(protocol.Parameters), -apparatus.Travel, apparatus.Travel);
        (double y, V) = noise.Pair();
        X = Trap + y;
        readings.Add([apparatus.Gain * X, apparatus.Gain * V, Trap]);
    }

    public double X { get; private set; }

    public double V { get; private set; }

    public double Trap { get; private set; }

    public double Work { get; private set; }

    /// <summary>A block of events. The kernel draws each kind of noise for the whole block before the next kind.</summary>
    public void Advance(int block)
    {
        (double, double)[] Draw(bool needed) => [.. Enumerable.Range(0, block).Select(_ => needed ? noise.Pair() : default)];
        (double, double)[] early = Draw(true), late = Draw(apparatus.Delay % 1 != 0);
        (double X, double V)[] errors = Draw(apparatus.PositionNoise + apparatus.VelocityNoise > 0);
        (Propagator before, Propagator after) = Propagator.AroundReading(apparatus);
        for (int t = 0; t < block; t++)
        {
            double[] wanted = new double[1];
            protocol.Shape.Step(protocol.Parameters, [.. protocol.Shape.Inputs.Select(Read)], protocolState, wanted);
            double trap = Math.Clamp(wanted[0], -apparatus.Travel, apparatus.Travel);
            Work += ((X - Trap) * (X - Trap) - (X - trap) * (X - trap)) / 2;
            Trap = trap;
            Drift(before, early[t]);
            readings.Add([apparatus.Gain * (X + apparatus.PositionNoise * errors[t].X),
                apparatus.Gain * (V + apparatus.VelocityNoise * errors[t].V), Trap]);
            Drift(after, late[t]);
        }
    }

    private double Read(Input input) =>
        readings[Math.Max(0, readings.Count - 1 - input.Age - (input.Sensor == Sensor.Trap ? 0 : (int)apparatus.Delay))][(int)input.Sensor];

    private void Drift(Propagator step, (double A, double B) normal)
    {
        (Matrix2 a, Matrix2 root, double y) = (step.A, step.S.Root, X - Trap);
        (X, V) = (Trap + a.M11 * y + a.M12 * V + root.M11 * normal.A, a.M21 * y + a.M22 * V + root.M21 * normal.A + root.M22 * normal.B);
    }
}

/// <summary>One lane of the kernel's noise.</summary>
internal sealed class ScalarGaussians
{
    private readonly uint[] s = new uint[4];

    public ScalarGaussians(ulong key, int lane)
    {
        for (int word = 0; word < 4; word++)
        {
            ulong z = key + (ulong)((word * Trajectories.Lanes + lane) / 2 + 1) * 0x9E3779B97F4A7C15;
            z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
            z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
            s[word] = (uint)((z ^ (z >> 31)) >> (32 * (lane % 2)));
        }
    }

    public (double, double) Pair()
    {
        uint bits = Next();
        double radius = Math.Sqrt(-2 * Math.Log(((float)(bits >> 1) + 0.5f) / Math.Pow(2, 31))) * (bits % 2 == 0 ? 1 : -1);
        double angle = (int)Next() * Math.PI / Math.Pow(2, 32);
        return (radius * Math.Cos(angle), radius * Math.Sin(angle));
    }

    private uint Next()
    {
        uint result = uint.RotateLeft(s[0] + s[3], 7) + s[0];
        (s[0], s[1], s[2], s[3]) = (s[0] ^ s[3] ^ s[1], s[1] ^ s[2] ^ s[0], s[2] ^ s[0] ^ (s[1] << 9), uint.RotateLeft(s[3] ^ s[1], 11));
        return result;
    }
}
