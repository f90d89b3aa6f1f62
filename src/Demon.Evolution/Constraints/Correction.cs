using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies;

namespace Demon.Evolution.Constraints;

/// <summary>A genome, its result in a final, and by how much it misses the constraints there; 0 if it meets them.</summary>
internal sealed record Finalist(Candidate Candidate, double Miss);

/// <summary>Gives a round's tallies once the caller has yielded the round and been resumed.</summary>
internal delegate Tally[] LastAnswer();

/// <summary>
/// Moves a genome onto its active constraints. A search leaves it near them only, since its scores are noisy and may be biased. The
/// excesses are measured on several independent noises, which gives their errors. All moves are then measured on the first of those
/// noises, so that their effects are nearly exact, and Broyden's method solves for the aims.
/// </summary>
/// <param name="candidate">The genome, with the multipliers of the search that found it.</param>
/// <param name="problem">The problem, whose space the moves stay within.</param>
/// <param name="workload">The precise workload.</param>
/// <param name="key">The first noise.</param>
internal sealed class Correction(Candidate candidate, IProblem problem, Workload workload, ulong key)
{
    private const int Noises = 4;
    private const int MostSteps = 5;

    // The aim of an inequality lies so many errors of one measurement to its safe side.
    private const double SafeErrors = 2;

    // Only the first steps give up the slack of an inequality. The others just try to meet it.
    private const int StepsToBoundary = 3;

    // A probe that has little effect is made so many times longer, and tried so many times in all.
    private const double Lengthening = 6;
    private const int MostProbes = 3;

    // No step is longer than so many probes.
    private const double LongestStep = 8;

    private readonly SearchSpace space = problem.Space;
    private readonly Multiplier[] multipliers = candidate.Lagrangian.Multipliers;
    private readonly List<(double[] Genome, Tally Tally)> tried = [];
    private Aim[] aims = [];

    /// <summary>Whether any excess differed from one noise to the next.</summary>
    public bool ShowedNoise => Array.Exists(aims, aim => aim.Error > 0);

    /// <summary>The most genomes that it scores.</summary>
    public static int MostScores(IProblem problem) => NoisesOf(problem) + MostProbes * problem.Final(0).Constraints.Count + MostSteps;

    /// <summary>Its rounds. Each must have been answered before the next is taken.</summary>
    public IEnumerable<Round> Rounds(LastAnswer answer)
    {
        List<Tally> repeats = [];
        for (int noise = 0; noise < NoisesOf(problem); noise++)
        {
            yield return Round.Of(workload, [candidate.Genome], noise == 0 ? key : NoiseKey.For(key, Purpose.Selection, noise));
            repeats.Add(answer()[0]);
        }

        Tally present = repeats[0];
        aims = [.. multipliers.Select((multiplier, k) => Aim.Of(multiplier, [.. repeats.Select(tally => tally.Excesses[k])]))];
        bool diverged = repeats.Exists(tally => !double.IsFinite(tally.Score));
        tried.Add((candidate.Genome, diverged ? present with { Score = double.NaN } : present));
        if (diverged || IsOnTarget(present, step: 0)) yield break;

        // A probe goes towards the aim, and at least as far as the genomes of a generation lie apart.
        int[] near = [.. Enumerable.Range(0, aims.Length).Where(k => IsHeld(k, step: 0) || Gap(present, k) > -multipliers[k].Spread)];
        double Wanted(int k) => -Math.CopySign(Math.Max(Math.Abs(Gap(present, k)), multipliers[k].Spread), Gap(present, k));
        double[][] probes = Array.ConvertAll(near, k => Array.ConvertAll(multipliers[k].Direction, element => Wanted(k) * element));
        for (int attempt = 1; attempt <= MostProbes; attempt++)
        {
            double[][] probed = Array.ConvertAll(probes, probe => Moved(candidate.Genome, [probe], [1]));
            yield return Round.Of(workload, probed, key);
            tried.AddRange(probed.Zip(answer()));

            // Noise shortens a direction, and a short probe would measure noise again.
            double Achieved(int i) => (answer()[i].Excesses[near[i]] - present.Excesses[near[i]]) / Wanted(near[i]);
            int[] weak = [.. Enumerable.Range(0, near.Length).Where(i => Math.Abs(Achieved(i)) < 2 / Lengthening)];
            if (weak.Length == 0 || attempt == MostProbes) break;
            foreach (int i in weak) Arithmetic.Scale(probes[i], Lengthening);
        }

        double[][] slopes = [.. aims.Select((_, k) => Array.ConvertAll(answer(), tally => tally.Excesses[k] - present.Excesses[k]))];
        double[] genome = candidate.Genome;
        for (int step = 0; step < MostSteps && !IsOnTarget(present, step); step++)
        {
            double[] shares = Solve(slopes, present, step);
            double squares = Arithmetic.SquaredLength(shares);
            if (!double.IsNormal(squares)) yield break;

            genome = Moved(genome, probes, shares);
            yield return Round.Of(workload, [genome], key);
            Tally next = answer()[0];
            tried.Add((genome, next));
            foreach ((int k, double[] row) in slopes.Index())
                Arithmetic.AddScaled(row, (next.Excesses[k] - present.Excesses[k] - Dot(row, shares)) / squares, shares);
            present = next;
        }
    }

    /// <summary>The best genome that it tried on the safe side of all aims, or else the nearest. Misses count in these units.</summary>
    public Finalist Best(Lagrangian units)
    {
        double Miss(Tally tally) => IsOnTarget(tally, StepsToBoundary) ? 0 : units.Miss(Excesses(tally), k => aims[k].Precision);
        (double[] genome, Tally best) = tried.MinBy(entry => (
            !double.IsFinite(entry.Tally.Score),
            Miss(entry.Tally),
            aims.Select((aim, k) => Math.Max(0, Math.Abs(Wrong(entry.Tally, k, StepsToBoundary)) / aim.Precision - 1)).Sum(),
            -entry.Tally.Score));
        return new Finalist(candidate with { Genome = genome, Score = best.Score, Value = best.Shown }, Miss(best));
    }

    private static int NoisesOf(IProblem problem) => problem.IsNoisy ? Noises : 1;

    private static double Dot(double[] one, double[] other) => one.Zip(other, (a, b) => a * b).Sum();

    private double[] Excesses(Tally tally) => [.. aims.Select((aim, k) => tally.Excesses[k] - aim.Luck)];

    private double Gap(Tally tally, int k) => tally.Excesses[k] - aims[k].Luck - aims[k].Excess;

    /// <summary>Whether an excess should lie at its aim, and not merely at or below it.</summary>
    private bool IsHeld(int k, int step) => multipliers[k].Constraint.IsEquation || (multipliers[k].Value > 0 && step < StepsToBoundary);

    private double Wrong(Tally tally, int k, int step) => IsHeld(k, step) ? Gap(tally, k) : Math.Max(0, Gap(tally, k));

    private bool IsOnTarget(Tally tally, int step) =>
        aims.Index().All(aim => Math.Abs(Wrong(tally, aim.Index, step)) <= aim.Item.Precision);

    private double[] Moved(double[] genome, double[][] probes, double[] shares)
    {
        double[] moved = [.. genome];
        foreach ((double[] probe, double share) in probes.Zip(shares)) Arithmetic.AddScaled(moved, share, probe);

        // A step of an integer would be no small correction.
        foreach (int i in space.Integers) moved[i] = genome[i];
        return [.. moved.Select((value, i) => space.Nearest(i, value))];
    }

    /// <summary>
    /// The least shares of the probes that close the gaps, if the excesses are linear. Hildreth's method projects on one constraint after
    /// another, and takes back what an inequality no longer needs. So it finds the active ones, and bears with any that are redundant.
    /// </summary>
    private double[] Solve(double[][] slopes, Tally present, int step)
    {
        const int Sweeps = 2000;
        double[] shares = new double[slopes[0].Length];
        double[] pushes = new double[slopes.Length];
        for (int turn = 0; turn < Sweeps * slopes.Length; turn++)
        {
            int k = turn % slopes.Length;
            double push = (Gap(present, k) + Dot(slopes[k], shares)) / Arithmetic.SquaredLength(slopes[k]);
            if (!double.IsFinite(push)) continue;
            if (!IsHeld(k, step)) push = Math.Max(push, -pushes[k]);
            pushes[k] += push;
            Arithmetic.AddScaled(shares, -push, slopes[k]);
        }

        Arithmetic.Scale(shares, Math.Min(1, LongestStep / shares.Max(Math.Abs)));
        return shares;
    }

    /// <param name="Excess">Where the excess should end.</param>
    /// <param name="Precision">How near is near enough.</param>
    /// <param name="Error">The standard error of one measurement.</param>
    /// <param name="Luck">What the first noise adds to the mean of all.</param>
    private sealed record Aim(double Excess, double Precision, double Error, double Luck)
    {
        public static Aim Of(Multiplier multiplier, double[] measured)
        {
            double luck = measured.Average(excess => measured[0] - excess);
            double mean = measured[0] - luck;
            double error = Math.Sqrt(measured.Sum(excess => (excess - mean) * (excess - mean)) / Math.Max(1, measured.Length - 1));

            // Even without noise, a few steps leave a small part of the gap, and rounding leaves a little more.
            double residue = Math.Max(1e-4 * Math.Abs(mean), Math.Max(1e-12 * multiplier.Unit, double.Epsilon));
            double aim = multiplier.Constraint.IsEquation ? 0 : -Math.Max(SafeErrors * error, residue);
            return new Aim(aim, Math.Max(residue, Math.Max(error / 2, multiplier.Constraint.Tolerance / 10)), error, luck);
        }
    }
}
