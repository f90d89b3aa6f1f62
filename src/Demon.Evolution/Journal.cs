namespace Demon.Evolution;

/// <summary>Where the full pages of <see cref="Journal{T}"/>s are kept, once for all saved states of one search.</summary>
internal interface IPageStore
{
    /// <summary>How many of a journal's first pages are kept.</summary>
    int Count(string journal);

    /// <summary>Keeps the journal's next page.</summary>
    void Add(string journal, Action<BinaryWriter> write);

    /// <summary>Opens a page, counted from 0. Pages are read in their order.</summary>
    BinaryReader Read(string journal, int page);
}

/// <summary>
/// A list that only grows. Its rows never change, so each full page of them is saved only once, and neither a saved state nor a view of
/// the rows costs more as the list grows.
/// </summary>
/// <param name="name">Unique within a search, and fit for a file's name.</param>
internal sealed class Journal<T>(string name)
{
    /// <summary>Part of the stored format.</summary>
    public const int PageRows = 1024;

    private T[] rows = [];

    public int Count { get; private set; }

    /// <summary>The rows so far. Any thread may read this while more are added.</summary>
    public ArraySegment<T> Rows => new(rows, 0, Count);

    public void Add(T row)
    {
        if (Count == rows.Length) Array.Resize(ref rows, Math.Max(16, 2 * Count));
        rows[Count++] = row;
    }

    /// <summary>Writes minus the number of stored pages, unless that is 0, and then the number of other rows and those rows.</summary>
    public void Save(BinaryWriter writer, IPageStore? store, Action<BinaryWriter, T> write)
    {
        int pages = store is null ? 0 : Count / PageRows;
        for (int page = store?.Count(name) ?? 0; page < pages; page++)
        {
            ArraySegment<T> full = Rows.Slice(page * PageRows, PageRows);
            store!.Add(name, pageWriter => WriteAll(pageWriter, full));
        }

        if (pages > 0) writer.Write(-pages);
        ArraySegment<T> rest = Rows[(pages * PageRows)..];
        writer.Write(rest.Count);
        WriteAll(writer, rest);

        void WriteAll(BinaryWriter target, ArraySegment<T> some)
        {
            foreach (T row in some) write(target, row);
        }
    }

    /// <exception cref="InvalidDataException">The state refers to pages, and there is no store.</exception>
    public void Load(BinaryReader reader, IPageStore? store, Func<BinaryReader, T> read)
    {
        int first = reader.ReadInt32();
        int pages = Math.Max(0, -first);
        for (int page = 0; page < pages; page++)
        {
            using BinaryReader stored = store?.Read(name, page) ?? throw new InvalidDataException("The saved search lacks its pages.");
            for (int i = 0; i < PageRows; i++) Add(read(stored));
        }

        int rest = pages > 0 ? reader.ReadInt32() : first;
        for (int i = 0; i < rest; i++) Add(read(reader));
    }
}
