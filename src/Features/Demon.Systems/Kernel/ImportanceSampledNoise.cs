using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Starts;

namespace Demon.Systems.Kernel;

/// <summary>
/// Samples rare failures by importance. They come from an unusual start, or from a bath that pushes one way for a while. So the starts
/// are drawn at a higher temperature, and each of a few stretches of a trajectory gets a random drift. A mean with <see cref="Weights"/>
/// is that of the true noise, and sees its tails several times as often.
/// </summary>
internal sealed unsafe class ImportanceSampledNoise : PairedSampler
{
    /// <summary>This is the variance of the start, and of the noise's sum over a stretch, as a multiple of the true one.</summary>
    private const double Temperature = 1.8;

    // Each stretch makes the weights less even.
    private const int Stretches = 6;

    private readonly QuadratureStart? start;
    private readonly int velocities;
    private readonly PairedSampler driftSource;
    private readonly long stretchLength;
    private readonly double[] startWeights = new double[Lanes];
    private readonly double[] logWeights = new double[Lanes];
    private readonly float* drift;
    private readonly float* sum;

    // It is null unless the start is one coordinate in a potential that holds so hot a particle.
    private readonly Equilibrium? hot;

    // The present stretch has a drift of this variance. It is to have the planned rows, and has had those taken.
    private double driftVariance;
    private long planned;
    private long taken;

    /// <summary>A trajectory takes about so many <paramref name="rows"/> of noise.</summary>
    public ImportanceSampledNoise(ulong key, Dynamics dynamics, long rows)
        : base(key, dynamics.Bits)
    {
        start = dynamics.Start as QuadratureStart;
        velocities = dynamics.Layout.Velocities.Count;
        driftSource = new PairedSampler(key ^ 0x5555555555555555, dynamics.Bits);
        stretchLength = rows / Stretches + 1;
        hot = start is null ? null : Equilibrium.Of(start.Potential, dynamics.Task.StartValues(), Temperature * start.Temperature);
        drift = Arena.Rows<float>(1);
        sum = Arena.Rows<float>(1);
    }

    public override Sampler Undistorted => driftSource;

    /// <summary>One coordinate takes its velocity first, which is a stretch by itself.</summary>
    public override void Begin()
    {
        Array.Clear(logWeights);
        Array.Fill(startWeights, 1);
        BeginStretch(start is not null && velocities > 0 ? velocities : stretchLength);
    }

    [MethodImpl(Compile.Loop)]
    public override void Place(Equilibrium equilibrium, float* positions)
    {
        base.Place(hot ?? equilibrium, positions);
        for (int lane = 0; hot is not null && lane < Lanes; lane++)
            startWeights[lane] = equilibrium.Density(positions[lane]) / Math.Max(hot.Density(positions[lane]), double.Epsilon);
    }

    [MethodImpl(Compile.Loop)]
    public override float* Take(int rows)
    {
        float* noise = base.Take(rows);
        for (int done = 0; done < rows;)
        {
            if (taken == planned)
            {
                EndStretch();
                BeginStretch(stretchLength);
            }

            int count = (int)Math.Min(rows - done, planned - taken);
            Rows.Shift(noise + done * Lanes, count, drift, sum);
            done += count;
            taken += count;
        }

        return noise;
    }

    public override void Weights(Span<double> weights)
    {
        EndStretch();
        for (int lane = 0; lane < Lanes; lane++) weights[lane] = startWeights[lane] * PortableMath.Exp(logWeights[lane]);
    }

    public override void Dispose()
    {
        driftSource.Dispose();
        base.Dispose();
    }

    private void BeginStretch(long rows)
    {
        planned = rows;
        taken = 0;
        driftVariance = (Temperature - 1) / rows;
        Rows.Scale(driftSource.Take(1), Math.Sqrt(driftVariance), drift);
        Rows.Fill(sum, 0);
    }

    /// <summary>
    /// The drift changes only the distribution of the sum of a stretch's n rows, whose variance grows by the factor 1 + n var(drift).
    /// </summary>
    [MethodImpl(Compile.Loop)]
    private void EndStretch()
    {
        double widening = 1 + taken * driftVariance;
        double normalisation = PortableMath.Log(widening) / 2;
        double curvature = driftVariance / widening / 2;
        for (int lane = 0; lane < Lanes; lane++) logWeights[lane] += normalisation - curvature * sum[lane] * sum[lane];
    }
}
