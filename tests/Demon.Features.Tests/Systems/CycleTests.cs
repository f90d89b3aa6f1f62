using Demon.Systems;
using Demon.Systems.Protocols;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>Compares an engine of four strokes, each lasting 1, with the equations of its second moments.</summary>
public sealed class CycleTests
{
    private const string Engine = """
        task = { kind = "cycle", duration = 4 }
        oscillator.quality = 0.5
        coordinates.x.temperature = "bath"
        potential.energy = "k*x^2/2"
        controls = { k = { start = 1, min = 0.2, max = 2 }, bath = { start = 1, min = 1, max = 6 } }
        protocol.kind = "table"
        simulation = { events = 6e5, refinement = 3 }
        """;

    private static readonly double[] Stiffnesses = [1.5, 0.9, 0.4, 0.8];
    private static readonly double[] Baths = [6, 6, 1, 1];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Power_heat_and_efficiency_are_those_of_the_moments(bool overdamped)
    {
        (double work, double heat) = WorkAndHeat(overdamped);
        string dynamics = $"oscillator.dynamics={(overdamped ? "overdamped" : "underdamped")}";

        PotentialResult result = Measure(Read(Engine, dynamics, Parameters([.. Stiffnesses, .. Baths])));

        // The power is given for one relaxation time, which is Q if the particle has a mass.
        Agreement.Holds(-work / 4 * (overdamped ? 1 : 0.5), result.Power, result.PowerError, 0.02);
        Agreement.Holds(work, result.WorkDone, result.WorkDoneError, 0.04);
        Agreement.Holds(heat, result.HeatIn, result.HeatInError, 0.08);
        Agreement.Holds(-work / heat, result.Efficiency, result.EfficiencyError, 0.015);
        Assert.Null(result.FreeEnergyChange);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_jump_within_a_step_stays_sharp()
    {
        // The jump lies at 0.43 of the cycle. From there k rises from 0.4 by 0.1 in each tenth of the cycle.
        double[] knots = [1.5, 1.5, 0.4, 0.97, 6, 6, 1, 1];
        double[] gaps = [0.43, 0, 0.57, 0];
        PotentialExperiment experiment =
            Read(Engine, "protocol.kind=schedule", "protocol.knots=4", "task.steps=10", Parameters([.. knots, .. gaps]));

        double[] table = Schedules.Table(experiment.Task, experiment.Shape, experiment.Parameters);

        Assert.Equal([1.5, 1.5, 1.5, 1.5, 0.42, 0.52, 0.62, 0.72, 0.82, 0.92], table[..10].Select(value => Math.Round(value, 9)));
        Assert.Equal([6, 6, 6, 6, 1, 1, 1, 1, 1, 1], table[10..]);
    }

    [Fact]
    public void The_variance_of_the_work_is_that_of_one_cycle()
    {
        // The cycle has k = 2 and then 1/2, each for a time of 2. Its work is 3/4 of the fall of x² during the stiff stroke.
        (double before, double after) = (1, 1);
        for (int cycle = 0; cycle < 20; cycle++)
        {
            after = 0.5 + (before - 0.5) * Math.Exp(-8);
            before = 2 + (after - 2) * Math.Exp(-2);
        }

        double covariance = before * Math.Exp(-4);
        double variance = 0.75 * 0.75 * 2 * (before * before + after * after - 2 * covariance * covariance);
        PotentialExperiment experiment = Read(Engine, "oscillator.dynamics=overdamped", Parameters(2, 0.5, 1, 1), "simulation.events=2e5");

        PotentialResult result = Agreement.Holds(experiment, 0.06, ("work", 0.75 * (before - after)), ("variance(work)", variance));

        // With one bath there is no engine.
        Assert.Null(result.Efficiency);
    }

    private static (double Work, double Heat) WorkAndHeat(bool overdamped)
    {
        // These are the means of x², x v and v².
        double[] moments = [1, 0, 0];
        (double work, double heat) = (0, 0);
        for (int cycle = 0; cycle < 20; cycle++)
        {
            (work, heat) = (0, 0);
            for (int stroke = 0; stroke < 4; stroke++)
            {
                (double k, double bath) = (Stiffnesses[stroke], Baths[stroke]);
                double[] Slope(double[] m) => overdamped
                    ? [2 * bath - 2 * k * m[0], 0, 0]
                    : [2 * m[1], m[2] - k * m[0] - 2 * m[1], 4 * bath - 2 * k * m[1] - 4 * m[2]];
                work += (k - Stiffnesses[(stroke + 3) % 4]) * moments[0] / 2;
                double[] next = RungeKutta.Solve(Slope, moments, time: 1);
                if (bath > 1) heat += k * (next[0] - moments[0]) / 2 + (next[2] - moments[2]) / 2;
                moments = next;
            }
        }

        return (work, heat);
    }
}
