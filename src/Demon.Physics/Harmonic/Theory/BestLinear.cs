using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Theory;

/// <summary>A score of a steady state, from its power, ⟨x²⟩ and ⟨x₀²⟩. It must rise with the power.</summary>
internal delegate double SteadyScore(double power, double meanSquareX, double meanSquareTrap);

/// <summary>
/// The linear protocol of some inputs that scores best with unlimited travel, by the exact theory. It is reached by climbing from a still
/// trap, as in Anderson and Moore's iteration for output feedback, so a better one may lie elsewhere. It has not converged if the allowed
/// work ran out while the score was still rising.
/// </summary>
internal sealed record BestLinear(Protocol Protocol, LinearSteadyState Steady, bool Converged)
{
    // Solutions of the theory times the cube of its size. A count and not a time, so that every machine gives the same answer.
    private const long MostWork = 4_000_000;
    private const int MostSolutions = 1500;

    // The climb ends when a step adds less than this share of the score.
    private const double Tolerance = 1e-5;
    private const double ShortestStep = 1e-6;

    /// <summary>Gives null if the theory cannot resolve even a still trap.</summary>
    public static BestLinear? Find(Apparatus apparatus, IReadOnlyList<Input> inputs, SteadyScore score)
    {
        var shape = new LinearShape(inputs);
        var protocol = new Protocol(shape, new double[inputs.Count]);
        if (LinearTheory.Solve(apparatus, protocol) is not { } steady) return null;
        long size = LinearTheory.SizeOf(apparatus, protocol);
        long solutionsLeft = Math.Min(MostSolutions, MostWork / (size * size * size));

        double Score(LinearSteadyState? state) =>
            state is null ? double.NegativeInfinity : score(state.Power, state.MeanSquareX, state.TrapRms * state.TrapRms);

        // Moves along a line as far as doubling or halving the step pays, and returns the step, or 0 if none paid.
        double Climb(double[] direction, double length)
        {
            double[] from = protocol.Parameters;
            bool TryStep(double step)
            {
                solutionsLeft--;
                var candidate = new Protocol(shape, from.Zip(direction, (gain, change) => gain + step * change));
                LinearSteadyState? state = LinearTheory.Solve(apparatus, candidate);
                if (!(Score(state) > Score(steady))) return false;
                protocol = candidate;
                steady = state!;
                return true;
            }

            while (!TryStep(length))
            {
                length /= 4;
                if (length < ShortestStep || solutionsLeft <= 0) return 0;
            }

            while (solutionsLeft > 0 && TryStep(2 * length)) length *= 2;
            return length;
        }

        double stepLength = 1;
        double[] earlier = protocol.Parameters;
        while (solutionsLeft > 0)
        {
            double before = Score(steady);
            double[] last = protocol.Parameters;
            (double xPrice, double trapPrice) = Prices(score, steady);
            solutionsLeft -= 2;
            stepLength = Climb(LinearTheory.Improvement(apparatus, protocol, xPrice, trapPrice), stepLength);

            // Steps zigzag along a ridge, and the sum of the last two points along it.
            if (stepLength > 0) Climb([.. protocol.Parameters.Zip(earlier, (now, then) => now - then)], 0.5);
            earlier = last;
            if (Score(steady) - before <= Tolerance * Math.Abs(before)) return new BestLinear(protocol, steady, solutionsLeft > 0);
        }

        return new BestLinear(protocol, steady, Converged: false);
    }

    /// <summary>The power that a unit of ⟨x²⟩, and one of ⟨x₀²⟩, is worth to the score near this state.</summary>
    private static (double X, double Trap) Prices(SteadyScore score, LinearSteadyState state)
    {
        const double Nudge = 1e-6;
        double x = state.MeanSquareX;
        double trap = state.TrapRms * state.TrapRms;
        double here = score(state.Power, x, trap);
        double byPower = score(state.Power + Nudge, x, trap) - here;
        return ((here - score(state.Power, x + Nudge, trap)) / byPower, (here - score(state.Power, x, trap + Nudge)) / byPower);
    }
}
