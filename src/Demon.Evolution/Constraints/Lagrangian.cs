using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Constraints;

/// <summary>
/// An augmented Lagrangian: a generation is ranked by its scores less a <see cref="Multiplier.Penalty"/> for each constraint. Without
/// constraints it changes no score and saves no byte. It is immutable.
/// <para>
/// Let S be the spread of the scores in a generation, and s that of an excess. An error δ in the multiplier makes selection move the
/// excess by about δ s²/S in a generation. So a stiffness of S/s² pulls most of the excess away in each generation, whatever the
/// units. The multiplier adds up a part of that pull, until the incumbent's excess is 0 on average. Where the excess or its noise is
/// larger than s, it stands in for one factor s, so that the pull does not drown the differences between the scores. That is the least
/// stiffness. A concave score or a narrow corner needs more, which shows in an excess that does not shrink.
/// </para>
/// </summary>
internal sealed record Lagrangian(Multiplier[] Multipliers, int Generations)
{
    // The part of the pull that the multiplier takes over in a generation.
    private const double Uptake = 0.1;

    // An excess has stalled if a generation leaves more than this share of it. The stiffness then grows, and otherwise it sinks back.
    private const double Stalled = 0.9;
    private const double Stiffening = 1.5;
    private const double Softening = 0.85;
    private const double MostStiffening = 1e12;

    // Once the penalties widen the spread of the scores so many times, they decide the ranking, and larger ones would only overshoot.
    private const double Dominance = 2;

    // The generations over which the jitter and the direction are averaged, and the most genomes of each that teach the direction.
    private const int JitterTime = 4;
    private const int DirectionTime = 24;
    private const int MostTeachers = 255;

    // Scores that differ by less than this share may differ by rounding alone.
    private const double RoundingShare = 1e-4;

    // The merit of a genome that cannot be corrected is minus this times its miss, which is below any score.
    private const double Hopeless = 1e200;

    public static Lagrangian None { get; } = new([], Generations: 0);

    public bool IsEmpty => Multipliers.Length == 0;

    public static Lagrangian First(IReadOnlyList<Constraint> constraints, int dimension) =>
        new([.. constraints.Select(constraint => new Multiplier(constraint, new double[dimension]))], Generations: 0);

    public static Lagrangian Load(BinaryReader reader, IReadOnlyList<Constraint> constraints, int dimension) => constraints.Count == 0
        ? None
        : new([.. constraints.Select(constraint => Multiplier.Load(reader, constraint, dimension))], reader.ReadInt32());

    /// <summary>The Lagrangian that ranks this generation, and from which the next one learns.</summary>
    public Lagrangian After(Round generation, Tally[] tallies)
    {
        if (IsEmpty) return this;
        int[] finite = [.. Enumerable.Range(0, tallies.Length).Where(i => double.IsFinite(tallies[i].Score))];
        if (finite.Length < 2) return this;

        Tally[] scored = Array.ConvertAll(finite, i => tallies[i]);
        ScoreSpreads scores = SpreadsOf(scored);
        double[][] genomes = [.. finite.Take(MostTeachers).Select(i => generation.Genome(i).ToArray())];
        bool scoresAgree = scores.Net < RoundingShare * Math.Abs(scored[0].Score);
        Multiplier Next(Multiplier old, int k)
        {
            double[] excesses = Array.ConvertAll(scored, tally => tally.Excesses[k]);
            Multiplier next = Learn(old, excesses, scores);

            // A search that has converged mutates by rounding, and a correction along such a direction would be costly.
            if (scoresAgree && next.IsNarrow) return next;
            return next with { Direction = NextDirection(old.Direction, excesses[..genomes.Length], genomes) };
        }

        return new Lagrangian([.. Multipliers.Select(Next)], Generations + 1);
    }

    /// <summary>The tallies with the penalties in their scores and contrasts. Their values stay as they are.</summary>
    public Tally[] Penalised(Tally[] tallies) => IsEmpty ? tallies : Array.ConvertAll(tallies, tally => tally with
    {
        Score = tally.Score - Sum((multiplier, k) => multiplier.Penalty(tally.Excesses[k])),
        Contrast = tally.Contrast - Sum((multiplier, k) => multiplier.Slope(tally.Excesses[k]) * tally.ExcessContrasts[k]),
    });

    /// <summary>
    /// The tallies with scores that can be compared between searches: a cautious guess at what each genome will score once it has been
    /// corrected. Those that miss by too much for that come after all others, in the order of their misses.
    /// </summary>
    public Tally[] Merits(Tally[] tallies) => IsEmpty ? tallies : Array.ConvertAll(tallies, tally => tally with { Score = Merit(tally) });

    /// <summary>The sum of each <see cref="Constraint.Miss"/> in its constraint's unit.</summary>
    public double Miss(double[] excesses, Func<int, double> allowance) => Sum((multiplier, k) =>
        multiplier.Constraint.Miss(excesses[k], allowance(k)) / (multiplier.Unit > 0 ? multiplier.Unit : 1));

    public void Save(BinaryWriter writer)
    {
        foreach (Multiplier multiplier in Multipliers) multiplier.Save(writer);
        if (!IsEmpty) writer.Write(Generations);
    }

    /// <summary>About the standard deviation, but from the quartiles, which no outlier moves. If those are equal, from the range.</summary>
    private static double SpreadOf(IEnumerable<double> numbers)
    {
        double[] sorted = [.. numbers.Order()];
        int quarter = sorted.Length / 4;
        double middle = sorted[^(quarter + 1)] - sorted[quarter];
        return middle > 0 ? middle / 1.35 : (sorted[^1] - sorted[0]) / 4;
    }

    private ScoreSpreads SpreadsOf(Tally[] tallies)
    {
        double raw = SpreadOf(tallies.Select(tally => tally.Score));
        double net = SpreadOf(tallies.Select(tally => tally.Score - Sum((multiplier, k) => multiplier.Value * tally.Excesses[k])));
        double penalised = SpreadOf(Penalised(tallies).Select(tally => tally.Score));

        // Where all scores are equal, the penalties alone rank the genomes, and any unit will do.
        if (raw == 0) raw = 1;
        return new ScoreSpreads(raw, net > 0 ? Math.Min(raw, net) : raw, penalised);
    }

    /// <param name="old">The multiplier before this generation.</param>
    /// <param name="excesses">Those of the genomes with a finite score. The first is the incumbent's, unless that diverged.</param>
    /// <param name="scores">The spreads of their scores.</param>
    private Multiplier Learn(Multiplier old, double[] excesses, ScoreSpreads scores)
    {
        double excess = excesses[0];
        double spread = SpreadOf(excesses);
        double change = Generations == 0 ? 0 : Math.Abs(excess - old.Excess);
        double jitter = old.Jitter + (change - old.Jitter) / JitterTime;
        double[] lately = [Generations == 0 ? excess : old.Excess, .. excesses];
        bool isMet = old.Constraint.Miss(Math.Clamp(0, lately.Min(), lately.Max())) == 0;
        Multiplier seen = old with
        {
            Spread = spread,
            Unit = Math.Max(old.Unit, spread),
            Excess = excess,
            Jitter = jitter,
            SinceMet = isMet ? 0 : old.SinceMet + 1,
        };

        // On a plateau of the excess, its distance from 0 is the only scale.
        double scale = spread > 0 ? spread : Math.Abs(excess);
        double least = scores.Net / scale / Math.Max(scale + jitter, Math.Abs(excess) / 2);
        if (!double.IsNormal(least)) return seen;

        // A spread that is wider than ever shows a search that is running away.
        bool isActive = old.Value != 0 || old.Constraint.Violation(excess) != 0;
        bool hasStalled = excess / old.Excess > Stalled && Math.Abs(excess) > jitter;
        bool mayGrow = scores.Penalised <= Dominance * scores.Raw;
        bool stiffens = isActive && mayGrow && (hasStalled || spread > old.Unit);
        double stiffness = Math.Clamp(old.Stiffness * (stiffens ? Stiffening : Softening), least, MostStiffening * least);
        double value = old.Constraint.Violation(old.Value + Uptake * stiffness * excess);
        double most = mayGrow ? double.MaxValue : Math.Abs(old.Value);
        return seen with { Value = Math.Clamp(value, -most, most), Stiffness = stiffness, MostWorth = scores.Raw / scale };
    }

    /// <summary>
    /// The regression of the genomes on their excesses is C ∇g / (∇gᵀ C ∇g), where C is the covariance of the mutations. Those are long
    /// where the score changes little, so this is the cheapest way to change g.
    /// </summary>
    private double[] NextDirection(double[] old, double[] excesses, double[][] genomes)
    {
        double mean = excesses.Average();
        double[] deviations = Array.ConvertAll(excesses, excess => excess - mean);
        double squares = Arithmetic.SquaredLength(deviations);
        if (!double.IsNormal(squares) || excesses.Min() == excesses.Max()) return old;

        double rate = 1.0 / Math.Min(Generations + 1, DirectionTime);
        double[] direction = Array.ConvertAll(old, element => (1 - rate) * element);
        foreach ((int i, double[] genome) in genomes.Index())
        {
            double weight = rate * deviations[i] / squares;
            for (int j = 0; j < direction.Length; j++) direction[j] += weight * (genome[j] - genomes[0][j]);
        }

        return direction;
    }

    private double Merit(Tally tally)
    {
        if (!double.IsFinite(tally.Score)) return tally.Score;
        double miss = Sum((multiplier, k) => multiplier.Constraint.Miss(tally.Excesses[k], multiplier.Reach));
        if (miss > 0) return -Hopeless * Math.Clamp(miss, 1e-100, 1e100);
        return tally.Score - Sum((multiplier, k) =>
            2 * Math.Max(multiplier.MostWorth, Math.Abs(multiplier.Value)) * Math.Abs(multiplier.Constraint.Violation(tally.Excesses[k])));
    }

    private double Sum(Func<Multiplier, int, double> term) => Multipliers.Select(term).Sum();

    /// <param name="Raw">The spread of a generation's scores.</param>
    /// <param name="Net">S: the same less λ g, if that is smaller. Near the optimum the slopes of the two cancel.</param>
    /// <param name="Penalised">The same less the whole penalties.</param>
    private readonly record struct ScoreSpreads(double Raw, double Net, double Penalised);
}
