using Demon.Cluster;

namespace Demon.Programs.Running;

/// <summary>
/// Tells a program that does not flush from one that is slow. Until any answer has come by itself, a process's input is closed after a
/// while. A slow program then answers in its own time, and is given longer. One that kept its answer in a buffer gives it up at once.
/// </summary>
internal sealed class FlushCheck
{
    // A slow program may answer at that very moment by chance, but not so often in a row.
    private const int MostCoincidences = 3;

    private readonly Lock gate = new();
    private double patience = 0.5;
    private int coincidences;

    /// <summary>The seconds after which the next question's input is closed. It is infinite once the program is known to flush.</summary>
    public double Patience => patience;

    /// <summary>An answer within so many seconds of the question was brought about by closing the input at the given time.</summary>
    public static double PromptUntil(double closedAt) => 1.05 * closedAt + 0.1;

    public void AnsweredByItself()
    {
        lock (gate) patience = double.PositiveInfinity;
    }

    /// <param name="given">The <see cref="Patience"/> with which the question was asked.</param>
    /// <param name="closedAt">The seconds from the question until the input was closed.</param>
    /// <param name="seconds">The seconds from the question until its answer.</param>
    /// <exception cref="ObjectiveException">The program does not flush.</exception>
    public void AnsweredAfterClosing(double given, double closedAt, double seconds)
    {
        lock (gate)
        {
            // Threads that ask at the same time count as one.
            if (given == patience)
            {
                coincidences = seconds <= PromptUntil(closedAt) ? coincidences + 1 : 0;
                patience = 2 * Math.Max(patience, seconds);
            }

            if (coincidences < MostCoincidences || double.IsInfinity(patience)) return;
        }

        throw new ObjectiveException(
            "The program answers only when its input ends. With program.mode = \"lines\" it must read one line at a time, and flush its " +
            "output after each answer: print(..., flush=True) in Python, fflush(stdout) in C, or flush(6) in Fortran.");
    }
}
