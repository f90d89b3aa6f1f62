using System.Runtime.InteropServices;
using Demon.Cluster.Computing;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>Turns one worker's leases into messages. An objective's text is sent only with its first job.</summary>
internal sealed class JobSender(Action<IWireMessage> send)
{
    private readonly HashSet<int> objectivesSent = [];

    public void Send(Lease lease, double timeLimit)
    {
        Batch batch = lease.Batch;
        Round round = batch.Round.Round;
        int firstGenome = (int)(batch.Start % round.Count);
        int count = Math.Min(batch.Cells, round.Count);
        ReadOnlySpan<double> genomes = round.Genomes.AsSpan(firstGenome * round.Dimension, count * round.Dimension);

        int objectiveId = batch.Round.Cost.Id;
        if (objectivesSent.Count == EvaluatorCache.Capacity) ForgetObjectives();
        bool isNew = objectivesSent.Add(objectiveId);
        send(new Job(
            lease.Id,
            objectiveId,
            Objective: isNew ? round.Workload.Objective : null,
            MemoryMarshal.AsBytes(genomes).ToArray(),
            count,
            round.Workload.Width,
            round.Key,
            FirstSegment: (int)(batch.Start / round.Count),
            Segments: batch.Cells / count,
            timeLimit));
    }

    public void Revoke(Lease lease) => send(new Revoke(lease.Id));

    public void ForgetObjectives() => objectivesSent.Clear();
}
