namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// What some stints have found: all that the coordinator learns of them. Starts that began in them have the provisional numbers −2, −3 and
/// so on, and efforts count from their beginning, until <see cref="Placed"/> sets both in the whole search.
/// </summary>
internal sealed class Findings(int dimension)
{
    /// <summary>The most starts that one stint lists. A stint seldom has more, and then its first are listed.</summary>
    public const int MostListed = 96;

    /// <summary>The effort spent.</summary>
    public long Cost { get; set; }

    /// <summary>How many starts began.</summary>
    public int Begun { get; private set; }

    /// <summary>How many genomes had no finite score.</summary>
    public int Diverged { get; set; }

    /// <summary>The value of the middle genome of the last generation.</summary>
    public double Median { get; set; } = double.NaN;

    /// <summary>The mutation of the last generation.</summary>
    public double Mutation { get; set; } = double.NaN;

    public BestSeen BestSeen { get; } = new(dimension);

    /// <summary>The starts that have ended, as far as they are listed.</summary>
    public List<StartRecord> Ended { get; private set; } = [];

    /// <summary>The best genome of each of the best few starts, with that start's record. The best comes first.</summary>
    public List<(Standing Standing, StartRecord Record)> Best { get; private set; } = [];

    public static Findings Load(BinaryReader reader, BudgetPlan plan)
    {
        var loaded = new Findings(plan.Dimension)
        {
            Cost = reader.ReadInt64(),
            Begun = reader.ReadInt32(),
            Diverged = reader.ReadInt32(),
            Median = reader.ReadDouble(),
            Mutation = reader.ReadDouble(),
            Ended = reader.ReadList(() => StartRecord.Load(reader)),
            Best = reader.ReadList(() => (Standing.Load(reader, plan), StartRecord.Load(reader))),
        };
        if (reader.ReadBoolean()) loaded.BestSeen.Load(reader);
        return loaded;
    }

    /// <summary>The record of a start as it stands after so many starts and so much effort.</summary>
    /// <param name="record">With provisional numbers.</param>
    /// <param name="number">Gives the place of a provisional number.</param>
    /// <param name="spent">The effort before the stint.</param>
    public static StartRecord Placed(StartRecord record, Func<int, int> number, long spent) => record with
    {
        Number = record.Number < 0 ? number(record.Number) : record.Number,
        Parent = record.Parent < 0 ? number(record.Parent.Value) : record.Parent,
        Began = record.Number < 0 ? spent + record.Began : record.Began,
        Ended = spent + record.Ended,
    };

    /// <summary>Counts a new start, and gives its provisional number. A saved record keeps −1 for "no parent".</summary>
    public int Begin() => -1 - ++Begun;

    public void Offer(Standing standing, StartRecord record, int kept)
    {
        Best.RemoveAll(entry => entry.Record.Number == record.Number);
        Best = [.. Best.Append((Standing: standing, Record: record)).OrderByDescending(entry => entry.Standing.Candidate.Score).Take(kept)];
    }

    /// <summary>Takes a start's latest record, and lists it if the start has ended and there is room.</summary>
    public void Update(StartRecord record, bool lists)
    {
        int place = Best.FindIndex(entry => entry.Record.Number == record.Number);
        if (place >= 0) Best[place] = (Best[place].Standing, record);
        if (lists && record.State != StartState.Running && Ended.Count < MostListed) Ended.Add(record);
    }

    /// <summary>Adds the findings of the stint that follows these.</summary>
    public void Append(Findings next)
    {
        StartRecord Shifted(StartRecord record) => Placed(record, number => number - Begun, Cost);
        Ended.AddRange(next.Ended.Select(Shifted));
        foreach ((Standing standing, StartRecord record) in next.Best) Offer(standing, Shifted(record), Standings.Kept);
        BestSeen.Offer(next.BestSeen);
        Cost += next.Cost;
        Begun += next.Begun;
        Diverged += next.Diverged;
        Median = next.Median;
        Mutation = next.Mutation;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Cost);
        writer.Write(Begun);
        writer.Write(Diverged);
        writer.Write(Median);
        writer.Write(Mutation);
        writer.WriteList(Ended, record => record.Save(writer));
        writer.WriteList(Best, entry =>
        {
            entry.Standing.Save(writer);
            entry.Record.Save(writer);
        });
        writer.Write(double.IsFinite(BestSeen.Score));
        if (double.IsFinite(BestSeen.Score)) BestSeen.Save(writer);
    }
}
