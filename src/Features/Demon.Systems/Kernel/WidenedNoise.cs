using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>
/// Importance sampling for rare failures. These come from an unusual start, or from a bath that pushes one way for a while. So the starts
/// are drawn at a higher temperature, and each of a few stretches of a trajectory gets a random drift. A mean with <see cref="Weights"/>
/// is that of the true noise, and sees its tails several times as often.
/// </summary>
internal sealed unsafe class WidenedNoise : NoiseRows
{
    /// <summary>The variance of the start, and of the noise's sum over a stretch, as a multiple of the true one.</summary>
    public const double Temperature = 1.8;

    // Each stretch makes the weights less even.
    private const int Stretches = 6;
    private const int Lanes = Ensemble.Lanes;

    private readonly Dynamics dynamics;
    private readonly NoiseRows driftSource;
    private readonly long stretchLength;
    private readonly double[] startControls;
    private readonly double[] logWeights = new double[Lanes];
    private readonly float* drift;
    private readonly float* sum;

    // Of the present stretch: the variance of its drift, the rows that it is to have, and those that it has had.
    private double driftVariance;
    private long planned;
    private long taken;

    /// <param name="key">Of all its randomness.</param>
    /// <param name="dynamics">The task.</param>
    /// <param name="rows">About how many rows a trajectory takes.</param>
    public WidenedNoise(ulong key, Dynamics dynamics, long rows)
        : base(key, dynamics.Bits, paired: true)
    {
        this.dynamics = dynamics;
        driftSource = new NoiseRows(key ^ 0x5555555555555555, dynamics.Bits, paired: true);
        stretchLength = rows / Stretches + 1;
        startControls = dynamics.Task.StartValues();
        drift = Arena.Rows<float>(1);
        sum = Arena.Rows<float>(1);
    }

    [MethodImpl(Compile.Loop)]
    public override void Place(Equilibrium equilibrium, float* positions)
    {
        Equilibrium? hot = dynamics.HotStart;
        base.Place(hot ?? equilibrium, positions);
        for (int lane = 0; lane < Lanes; lane++)
        {
            double energy = dynamics.Potential.Energy(positions[lane], startControls);
            logWeights[lane] = hot is null ? 0 : equilibrium.FreeEnergy - hot.FreeEnergy - energy * (1 - 1 / Temperature);
        }

        // The first row is the velocity, which is a stretch by itself.
        BeginStretch(dynamics.Task.Overdamped ? stretchLength : 1);
    }

    [MethodImpl(Compile.Loop)]
    public override float* Take(int rows)
    {
        float* noise = base.Take(rows);
        for (float* row = noise; row < noise + rows * Lanes; row += Lanes)
        {
            if (taken == planned)
            {
                EndStretch();
                BeginStretch(stretchLength);
            }

            Rows.Add(row, 1, drift);
            Rows.Add(sum, 1, row);
            taken++;
        }

        return noise;
    }

    /// <summary>Writes, for each trajectory that has just ended, its true probability over that with which it was drawn.</summary>
    public void Weights(Span<double> weights)
    {
        EndStretch();
        for (int lane = 0; lane < Lanes; lane++) weights[lane] = PortableMath.Exp(logWeights[lane]);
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
