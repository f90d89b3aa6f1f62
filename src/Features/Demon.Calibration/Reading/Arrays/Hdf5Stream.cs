using System.Runtime.CompilerServices;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>
/// The file as PureHDF reads it. That library believes the sizes and addresses in a file, so a damaged one can make it allocate gigabytes,
/// go round in a circle or recurse without end. It has to read in order to do any of those, and is stopped here when it does.
/// </summary>
internal sealed class Hdf5Stream(Stream file) : FileSlice(file)
{
    private const long UsualBytes = 256 << 20;
    private const int MostReads = 5_000_000;

    private long mostAllocated;
    private int reads;

    /// <summary>Starts a step of reading, which may allocate the usual memory and so much more.</summary>
    public void StartStep(long moreBytes = 0)
    {
        mostAllocated = GC.GetAllocatedBytesForCurrentThread() + UsualBytes + moreBytes;
        reads = 0;
    }

    public override int Read(Span<byte> buffer)
    {
        bool isOverBudget = ++reads > MostReads || GC.GetAllocatedBytesForCurrentThread() > mostAllocated;
        if (isOverBudget || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new InvalidDataException("its structure is endless or too large");

        // The library would ask for the missing bytes for ever.
        int count = base.Read(buffer);
        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
    }
}
