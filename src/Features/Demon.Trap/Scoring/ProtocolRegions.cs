using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Scoring;

/// <summary>
/// Draws the region in which one of a budget's starts looks for a network. The ordinary search stays close to linear protocols, so these
/// go to the other extreme: a small part of the network, with weights so large that its units switch. The sizes follow from the
/// apparatus, each is drawn from a range of a factor of ten, and none says anything of the answer.
/// </summary>
internal sealed class ProtocolRegions(NetworkShape network, ulong key, double amplitude, double kick)
{
    // A layer passes a kick on almost unchanged if it gets this much of it, and the output multiplies that back.
    private const double PassingSignal = 1.0 / 32;

    // The first genome's weights, as a share of their mutations. A trap that hardly moves is stable, so the outputs start small.
    private const double HiddenStart = 0.5;
    private const double OutputStart = 0.1;

    private ulong draws;

    public static StartRegion Draw(Apparatus apparatus, NetworkShape network, ulong key)
    {
        // These are the rms of x and of v under a perfect demon, and the move of the trap that stops such a velocity in one interval.
        double amplitude = Math.Sqrt(Math.Max(1e-6, 1 - Ceiling.Of(apparatus, network)));
        double kick = Math.Min(apparatus.Travel, amplitude * Math.Max(1, 1 / apparatus.Step));
        return new ProtocolRegions(network, key, amplitude, kick).Draw();
    }

    private StartRegion Draw()
    {
        double mutation = Between(0.2, 2) / amplitude;
        double innerStep = Between(0.6, 6);
        double outputStep = Between(0.3, 3) * kick;
        int[] widths = DrawWidths();

        double[] steps = new double[network.ParameterCount];
        double[] start = new double[steps.Length];
        DrawPathSteps(steps);

        var random = new NormalStream(key);
        int layerStart = network.PathGains;
        foreach ((int depth, (int fanIn, int units)) in network.Layers.Index())
        {
            int stride = network.ParametersOfUnit(fanIn);
            void Free(int freeUnits, double step, double startShare)
            {
                IEnumerable<int> sources = Enumerable.Range(0, depth == 0 ? fanIn : widths[depth - 1]);
                if (network.Bias) sources = sources.Append(fanIn);
                foreach (int i in Enumerable.Range(0, freeUnits).SelectMany(unit => sources.Select(source => unit * stride + source)))
                {
                    steps[layerStart + i] = step;
                    start[layerStart + i] = startShare * step * random.Next();
                }
            }

            // After the layers that are searched, one unit adds theirs up, and the first unit of each further layer passes that on.
            bool isOutput = depth == network.Hidden.Count;
            if (depth < widths.Length) Free(widths[depth], depth == 0 ? mutation : innerStep, HiddenStart);
            else if (depth == widths.Length) Free(1, isOutput ? outputStep : outputStep / kick * PassingSignal, OutputStart);
            else start[layerStart] = isOutput ? kick / PassingSignal : 1;
            layerStart += units * stride;
        }

        return new StartRegion(start, Array.ConvertAll(steps, step => step / mutation), mutation, mutation);
    }

    /// <summary>
    /// How many units are searched, in each of the first few hidden layers. Small numbers are likelier, and learn sooner.
    /// </summary>
    private int[] DrawWidths()
    {
        // A normalised layer can neither lose units nor pass a signal on.
        if (network.LayerNorm) return [.. network.Hidden];

        int depth = (int)Math.Round(Between(1, Math.Max(1, network.Hidden.Count)));
        int Width(int fewest, int all) => (int)Math.Round(Arithmetic.Between(Math.Min(fewest, all), all, MostlyLow()));
        return [.. network.Hidden.Take(depth).Select((all, layer) => Width(layer == 0 ? 5 : 3, all))];
    }

    /// <summary>
    /// The linear path keeps no gain on the trap. With one, most starts slide into the linear optimum that the ordinary search has found
    /// already, or let the trap run away more slowly than their short trajectories show.
    /// </summary>
    private void DrawPathSteps(double[] steps)
    {
        double step = Between(0.04, 0.4);
        for (int i = 0; i < network.PathGains; i++)
        {
            Sensor sensor = network.Inputs[i].Sensor;
            if (sensor != Sensor.Trap) steps[i] = sensor == Sensor.Velocity ? step * kick / amplitude : step;
        }
    }

    private double Uniform() => NoiseKey.Uniform(NoiseKey.Derive(key, draws++));

    private double MostlyLow()
    {
        double uniform = Uniform();
        return uniform * uniform;
    }

    private double Between(double least, double most) => Arithmetic.Between(least, most, Uniform());
}
