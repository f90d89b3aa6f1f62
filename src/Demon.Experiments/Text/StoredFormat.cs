namespace Demon.Experiments.Text;

/// <summary>The version of the text files that the program keeps: experiments, protocols, results and sweeps.</summary>
internal static class StoredFormat
{
    /// <summary>The one that this release writes, and the newest that it reads.</summary>
    public const int Version = 1;

    public static void RequireKnown(long format, string origin)
    {
        if (format > Version)
            throw new BadInputException(
                $"{origin}: format {format} comes from a newer demon; this one reads format {Version}. Update demon.");
    }
}
