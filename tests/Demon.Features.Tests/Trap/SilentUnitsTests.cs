using CsCheck;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Trap.Scoring;

namespace Demon.Features.Tests.Trap;

public sealed class SilentUnitsTests
{
    [Fact]
    public void A_woken_unit_changes_no_output_and_can_be_read_after_a_mutation()
    {
        // Two of three units are live: three rows of two input weights, and then the three weights of the output.
        var shape = new NetworkShape([Input.X, Input.V], [3]) { LinearPath = false };
        double[] genome = [1, 2, 3, 4, 0, 0, 5, 6, 0];
        double[] steps = [0.1, 0.1, 0.1, 0.1, 0, 0, 0.2, 0.2, 0];

        (double[] woken, double[] widened) = SilentUnits.WakeOne(shape, genome, steps, key: 1);

        Assert.Equal([0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.2], widened);
        Assert.Contains(woken[4..6], (double[][])[[1, 2], [3, 4]]);
        Assert.Equal([1, 2, 3, 4, 5, 6, 0], [.. woken[..4], .. woken[6..]]);
    }

    [Fact]
    public void A_network_without_its_silent_units_moves_the_trap_alike()
    {
        int narrowed = 0;
        Gen.Select(Gen.Int[1, 4].Array[1, 3], Gen.Bool, Gen.Bool, Gen.Bool, Gen.Int).Check(300, sample =>
        {
            var (hidden, bias, path, layerNorm, seed) = sample;
            var shape = new NetworkShape([Input.X, Input.Trap], hidden) { Bias = bias, LinearPath = path, LayerNorm = layerNorm };
            double[] parameters = MostlyZero(shape.ParameterCount, seed);
            int[] widths = SilentUnits.WidthsWithout(shape, parameters);
            if (widths.Length > 0) Interlocked.Increment(ref narrowed);

            double[] whole = [0], cut = [0];
            shape.Step(parameters, [0.3, -0.7], [], whole);
            SilentUnits.Narrowed(shape, widths).Step(SilentUnits.Narrowed(shape, widths, parameters), [0.3, -0.7], [], cut);
            Assert.Equal(whole, cut);
        });
        Assert.True(narrowed > 30);
    }

    [Fact]
    public void A_score_does_not_depend_on_which_units_its_neighbours_use()
    {
        var shape = new NetworkShape([Input.X, Input.Trap], [3, 2]);
        var evaluator = new PowerEvaluator(new PowerJob(new Apparatus(), shape, new(1, 4, 8), Fitness.Heat, 3));
        double[] genomes = MostlyZero(40 * shape.ParameterCount, seed: 1);
        double[] Scores(double[] batch)
        {
            double[] results = new double[batch.Length / shape.ParameterCount * Tally.Width];
            evaluator.Evaluate(batch, noise: 5, results, CancellationToken.None);
            return results;
        }

        Assert.Equal(genomes.Chunk(shape.ParameterCount).SelectMany(Scores), Scores(genomes));
    }

    private static double[] MostlyZero(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.Next(2) == 0 ? 0 : random.NextDouble() - 0.5)];
    }
}
