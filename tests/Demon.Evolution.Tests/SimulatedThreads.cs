using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Tests;

/// <summary>Threads on a simulated clock. Each takes one score at a time: of urgent rounds first, and otherwise of the oldest.</summary>
internal static class SimulatedThreads
{
    /// <summary>Runs a training to its end, and gives the share of the threads' time that went into scores.</summary>
    /// <param name="problem">The training's.</param>
    /// <param name="training">A new training.</param>
    /// <param name="threads">How many there are.</param>
    /// <param name="spread">The standard deviation of the logarithm of a score's duration.</param>
    public static double UsefulShare(TestProblem problem, Training training, int threads, double spread)
    {
        training.Capacity = new Capacity(threads, SecondsForEffort: 1, TimeLimit: 0);
        var random = new NormalStream(5);
        Dictionary<Round, int> unfinished = new(ReferenceEqualityComparer.Instance);
        Queue<Round> urgent = [];
        Queue<Round> ordinary = [];
        PriorityQueue<Round, double> running = new();
        double now = 0;
        double busy = 0;
        while (training.Outcome is null)
        {
            IReadOnlyList<Round> rounds = training.AskAll();
            if (training.Account()) continue;
            foreach (Round round in rounds.Where(round => unfinished.TryAdd(round, round.Count)))
            {
                for (int i = 0; i < round.Count; i++) (round.IsUrgent ? urgent : ordinary).Enqueue(round);
            }

            while (running.Count < threads && (urgent.TryDequeue(out Round? next) || ordinary.TryDequeue(out next)))
            {
                double duration = Math.Exp(spread * random.Next());
                busy += duration;
                running.Enqueue(next, now + duration);
            }

            if (!running.TryDequeue(out Round? done, out double end)) continue;
            now = end;
            if (--unfinished[done] == 0) training.Tell(done, problem.Answer(done));
        }

        return busy / (threads * now);
    }
}
