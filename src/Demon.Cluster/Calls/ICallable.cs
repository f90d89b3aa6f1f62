using Demon.Evolution.Rounds;

namespace Demon.Cluster.Calls;

/// <summary>
/// An objective that is called once for each question, and that may be dear or may fail. A question is a genome and its seed, as numbers.
/// Workers only answer questions. The coordinator makes a round's results from the answers.
/// </summary>
internal interface ICallable
{
    /// <summary>Its "genomes" are questions, and its results their answers. It has one segment.</summary>
    Workload Calls { get; }

    /// <summary>The headings of a question's numbers, and then those of an answer's.</summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>Otherwise a question that keeps failing ends the training.</summary>
    bool FailuresRankLast { get; }

    /// <summary>Whether a call that runs alone on a worker has failed if that worker is lost.</summary>
    bool MayEndItsWorker => false;

    /// <summary>Calls that take fewer seconds than this are not worth keeping, so their rounds go to the workers as they are.</summary>
    double LeastSeconds => 0;

    /// <summary>
    /// The evaluator of a problem's workload, which gets its answers from <paramref name="ask"/>. That gives null for a failure. Which
    /// questions it asks must not depend on the answers.
    /// </summary>
    IEvaluator EvaluatorOf(Workload workload, Func<double[], double[]?> ask);

    /// <summary>The text that shows a failure to the user, and how to repeat it.</summary>
    string Describe(double[] question, string failure);
}

/// <summary>An evaluator throws this when one call has failed. Any other exception is a fault of the worker.</summary>
internal sealed class CallFailedException(string reason, Exception? innerException = null) : Exception(reason, innerException);
