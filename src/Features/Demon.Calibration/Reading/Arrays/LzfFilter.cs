using PureHDF.Filters;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>Unpacks the chunks that h5py writes with compression="lzf", which PureHDF does not know by itself.</summary>
internal sealed class LzfFilter : IH5Filter
{
    public ushort FilterId => 32000;

    public string Name => "lzf";

    /// <summary>
    /// The upper three bits of a control byte are 0 before literal bytes, and otherwise give the length of a copy of earlier bytes.
    /// Its lower five bits count the literal bytes, or start the distance of the copy.
    /// </summary>
    public Memory<byte> Filter(FilterInfo info)
    {
        ReadOnlySpan<byte> packed = info.Buffer.Span;
        byte[] bytes = new byte[info.ChunkSize];
        int filled = 0;
        for (int next = 0; next < packed.Length;)
        {
            (int length, int lowerBits) = int.DivRem(packed[next++], 32);
            if (length == 0)
            {
                for (int i = 0; i <= lowerBits; i++) bytes[filled++] = packed[next++];
                continue;
            }

            if (length == 7) length += packed[next++];
            int from = filled - (256 * lowerBits + packed[next++] + 1);
            for (int i = 0; i < length + 2; i++) bytes[filled++] = bytes[from++];
        }

        return bytes.AsMemory(0, filled);
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];
}
