using Demon.Cluster.Dispatching;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Coordinating;

/// <summary>
/// The rounds of one training that are with the dispatcher. Answers arrive in any order, and wait here until the training is ready to be
/// told them.
/// </summary>
/// <param name="request">Makes the request for a round.</param>
/// <param name="send">Sends the dispatcher a message.</param>
internal sealed class PendingRounds(Func<Round, Request> request, Action<object> send)
{
    // Rounds are records, and two with the same contents are still two.
    private readonly Dictionary<Round, Request> requests = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Round, double[]> answers = new(ReferenceEqualityComparer.Instance);

    /// <summary>Requests those of these rounds that are new, and withdraws all others.</summary>
    public void KeepOnly(IReadOnlyList<Round> wanted)
    {
        foreach (Round round in requests.Keys.Except<Round>(wanted, ReferenceEqualityComparer.Instance).ToArray())
        {
            if (!answers.Remove(round)) send(new Withdraw(requests[round]));
            requests.Remove(round);
        }

        foreach (Round round in wanted)
        {
            if (!requests.ContainsKey(round)) send(requests[round] = request(round));
        }
    }

    public void Receive(Round round, double[] answer)
    {
        if (requests.ContainsKey(round)) answers[round] = answer;
    }

    /// <summary>Removes a round if it has been answered, and gives the answer; otherwise null.</summary>
    public double[]? TakeAnswer(Round round)
    {
        if (answers.Remove(round, out double[]? answer)) requests.Remove(round);
        return answer;
    }
}
