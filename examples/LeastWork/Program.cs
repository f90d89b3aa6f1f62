// Learns how to drag a trapped particle from 0 to 5 in unit time with the least mean work, from noisy trajectories alone.
// The optimum is 25/3 kT, with a jump at each end: Schmiedl and Seifert, Phys. Rev. Lett. 98, 108301 (2007).
//
//   LeastWork                    searches on this machine
//   LeastWork listen HOST:PORT   coordinates, and leaves the computing to workers
//   LeastWork join HOST:PORT     is a worker
using Demon.Cluster;
using Demon.Evolution;

if (args is not ([] or ["listen" or "join", _]))
{
    Console.Error.WriteLine("Usage: LeastWork [listen HOST:PORT | join HOST:PORT]");
    return 2;
}

// Beyond loopback, every node needs the same folder of keys: see ClusterKeys.Generate.
var network = new NetworkOptions { Keys = Environment.GetEnvironmentVariable("LEAST_WORK_KEYS") };
var dragging = new Dragging();
try
{
    if (args is ["join", string coordinator])
    {
        await Search.WorkAsync(dragging, new WorkerOptions { Join = coordinator, Network = network });
        return 0;
    }

    var options = new SearchOptions
    {
        Samples = 4,
        ValidationSamples = 2000,
        Progress = step => Console.Error.WriteLine($"generation {step.Generation}: work {-step.Score:F3}"),
    };
    if (args is ["listen", string address]) options = options with { Threads = 0, Network = network with { Listen = address } };

    var settings = new SearchSettings { Population = 32, Generations = 80, Mutation = 1 };
    SearchResult result = await Search.RunAsync(dragging, settings, options);

    Console.WriteLine($"mean work {-result.Score} +- {result.ScoreError:F4} kT; the optimum is {25.0 / 3:F4}");
    Console.WriteLine("time,trap,optimal_trap");
    for (int step = 0; step < Dragging.Steps; step++)
    {
        double time = (step + 0.5) / Dragging.Steps;
        Console.WriteLine($"{time},{result.Champion[step]},{Dragging.End * (time + 1) / 3:F4}");
    }

    return 0;
}
catch (Exception error) when (error is SetupException or WorkerException or ObjectiveException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

/// <summary>
/// An overdamped particle in a harmonic trap; stiffness, friction and kT are 1. A genome is the trap's position at each step.
/// </summary>
internal sealed class Dragging : IObjective
{
    public const int Steps = 10;
    public const double End = 5;

    private const int Trajectories = 500;

    // While the trap stands still, the particle relaxes towards it: an Ornstein-Uhlenbeck process, stepped exactly.
    private static readonly double Decay = Math.Exp(-1.0 / Steps), Spread = Math.Sqrt(1 - Decay * Decay);

    public int Dimension => Steps;

    public double Score(ReadOnlySpan<double> genome, ulong noise)
    {
        // All randomness comes from `noise`, so that any machine can repeat this call.
        var random = new Random((int)(noise >> 33));
        double work = 0;
        for (int trajectory = 0; trajectory < Trajectories; trajectory++)
        {
            double x = Normal(random), trap = 0;
            foreach (double next in genome)
            {
                work += Energy(x, next) - Energy(x, trap);
                trap = next;
                x = trap + (x - trap) * Decay + Spread * Normal(random);
            }

            work += Energy(x, End) - Energy(x, trap);
        }

        // The search maximises.
        return -work / Trajectories;
    }

    private static double Energy(double x, double trap) => (x - trap) * (x - trap) / 2;

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
