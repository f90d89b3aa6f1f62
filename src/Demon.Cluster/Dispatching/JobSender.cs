using System.Buffers;
using System.Runtime.InteropServices;
using Demon.Cluster.Computing;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>Turns one worker's leases into messages. An objective's text, or a round's recipe, is sent only with its first job.</summary>
internal sealed class JobSender(Action<IWireMessage> send)
{
    private readonly HashSet<long> objectivesSent = [];
    private readonly HashSet<long> recipesSent = [];

    public void Send(Lease lease, double timeLimit)
    {
        OpenRound open = lease.JobBlock.Round;
        Round round = open.Round;
        Block block = lease.JobBlock.Block;
        byte[]? recipe = open.RecipeFor(lease.Worker);
        bool objectiveIsNew = Remember(objectivesSent, open.Cost.Id, JobReader.ObjectivesKept);
        bool recipeIsNew = recipe is not null && Remember(recipesSent, open.Id, JobReader.RecipesKept);
        send(new Job(
            lease.Id,
            open.Cost.Id,
            Objective: objectiveIsNew ? round.Workload.Objective : null,
            Genomes: recipe is null ? BytesOf(round.Population, block) : [],
            block.Genomes,
            round.Workload.Width,
            round.Key,
            block.FirstSegment,
            block.Segments,
            timeLimit)
        {
            Parts = lease.Threads,
            IsOfCalls = open.IsOfCalls,
            FirstGenome = block.FirstGenome,
            RecipeId = open.Id,
            Recipe = recipeIsNew ? recipe : null,
        });
    }

    public void Revoke(Lease lease) => send(new Revoke(lease.Id));

    /// <summary>The next jobs bring their objectives and recipes again.</summary>
    public void ForgetSent()
    {
        objectivesSent.Clear();
        recipesSent.Clear();
    }

    /// <summary>True if the id is new. No more are remembered than the worker keeps.</summary>
    private static bool Remember(HashSet<long> sent, long id, int kept)
    {
        if (sent.Count == kept && !sent.Contains(id)) sent.Clear();
        return sent.Add(id);
    }

    private static byte[] BytesOf(Population population, Block block)
    {
        int length = block.Genomes * population.Dimension;
        double[] buffer = ArrayPool<double>.Shared.Rent(length);
        population.WriteInParallel(block.FirstGenome, buffer.AsMemory(0, length));
        byte[] bytes = MemoryMarshal.AsBytes(buffer.AsSpan(0, length)).ToArray();
        ArrayPool<double>.Shared.Return(buffer);
        return bytes;
    }
}
