using NAudio.Wave;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>Lists the channels of a WAV file of integers or floats. The samples keep their stored values.</summary>
internal static class WavFile
{
    /// <summary>A program that writes to a pipe cannot know the length, and states one of at least this.</summary>
    private const uint UnknownLength = 0x7FFF0000;

    public static void Read(Stream file, FileContent content)
    {
        var stream = new FileSlice(file);
        using var reader = new WaveFileReader(stream);
        long start = stream.Position;
        WaveFormat format = reader.WaveFormat.AsStandardWaveFormat();
        ItemType type = TypeOf(format) ?? throw new BadInputException(
            $"{content.Name} has the encoding {format.Encoding} with {format.BitsPerSample} bits, which cannot be read. " +
            "Save it as PCM or floats of up to 32 bits.");
        if (format.BlockAlign != format.Channels * type.Size || format.AverageBytesPerSecond != (long)format.SampleRate * format.BlockAlign)
            throw new InvalidDataException("its rate, channels and sizes do not agree");

        // NAudio shortens the stated length to what the file holds.
        stream.Position = start - sizeof(uint);
        uint stated = new BinaryReader(stream).ReadUInt32();
        if ((stated < UnknownLength ? stated : reader.Length) > file.Length - start) throw new EndOfStreamException();

        content.State("rate", $"{format.SampleRate} Hz");
        if (type.Kind != 'f') content.State("unit", "counts");
        var shape = new ArrayShape([reader.SampleCount, format.Channels]);
        var bytes = new PackedBytes(() => new FileSlice(file), start);
        if (shape.Rows != reader.SampleCount) content.Omit("", $"has only {reader.SampleCount} samples");
        else content.Add("", shape, channel => bytes.Column(shape, channel, type));
    }

    private static ItemType? TypeOf(WaveFormat format) => (format.Encoding, format.BitsPerSample) switch
    {
        (WaveFormatEncoding.Pcm, 8) => new ItemType('u', 1),
        (WaveFormatEncoding.Pcm, > 8 and <= 32) => new ItemType('i', (format.BitsPerSample + 7) / 8),
        (WaveFormatEncoding.IeeeFloat, 32 or 64) => new ItemType('f', format.BitsPerSample / 8),
        _ => null,
    };
}
