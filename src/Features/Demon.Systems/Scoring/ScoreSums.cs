using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;
using Demon.Physics.Kernel;

namespace Demon.Systems.Scoring;

/// <summary>
/// Sums over one genome's trajectories in a search. A search would gain from any error of the integrator, so the score pays for that
/// error as it does for work, and counts only where the error is small.
/// </summary>
internal struct ScoreSums
{
    // The mean error of the integrator may be so many kT, and this share of the work that is spent.
    private const double ToleratedError = 0.1;
    private const double ToleratedShare = 0.01;

    // Both trajectories of a pair are in even lanes or in odd ones, so these two sums are independent.
    private double evenScores;
    private double oddScores;
    private double weights;
    private double values;
    private double work;
    private double stepErrors;

    /// <summary>A genome whose trajectories escape has no score at any step, and is not tried again.</summary>
    public readonly bool NeedsFinerStep =>
        double.IsFinite(evenScores + oddScores) && StepError > ToleratedError + ToleratedShare * Math.Max(0, work / weights);

    private readonly double StepError => Math.Abs(stepErrors) / weights;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int lane, double weight, double score, double value, double workDone, double stepError)
    {
        if (lane % 2 == 0) evenScores += weight * score;
        else oddScores += weight * score;
        weights += weight;
        values += weight * value;
        work += weight * workDone;
        stepErrors += weight * stepError;
    }

    public readonly Tally ToTally(PotentialJob job)
    {
        double count = job.Plan.Groups * Ensemble.Lanes;
        double charge = NeedsFinerStep ? double.NaN : StepError * job.Task.Kind.CostOfWork(job.Task);
        double score = (evenScores + oddScores) / count - charge;
        return new Tally(score, values / weights, (evenScores - oddScores) / count, job.Plan.Events / job.Plan.Segments);
    }
}
