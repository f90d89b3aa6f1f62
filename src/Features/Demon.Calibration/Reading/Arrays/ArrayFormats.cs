namespace Demon.Calibration.Reading.Arrays;

/// <summary>Tells the binary formats apart by their first bytes.</summary>
internal static class ArrayFormats
{
    private const string Choices = "Save the recording as text, HDF5, a MATLAB file of version 5 or later, .npy, .npz or WAV.";

    /// <returns>Null for a file that may be text.</returns>
    public static FileContent? Read(Stream file, string name)
    {
        byte[] buffer = new byte[1 << 12];
        ReadOnlySpan<byte> start = buffer.AsSpan(0, file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        if (start.StartsWith(NpyHeader.Magic)) return Read("NumPy", NumPyFile.ReadArrays);
        if (start is [(byte)'P', (byte)'K', 3, 4, ..]) return Read(".npz", NumPyFile.ReadArchive);
        if (IsHdf5(start)) return Read("HDF5", Hdf5File.Read);
        if (MatlabFile.IsStartOfOne(start)) return Read("MATLAB", MatlabFile.Read);
        if (start.StartsWith("RIFF"u8) || start.StartsWith("RF64"u8)) return Read("WAV", WavFile.Read);
        if (start is [0x1F, 0x8B, ..]) throw new BadInputException($"{name} is packed with gzip. Unpack it first.");
        try
        {
            TextFile.EncodingOfStart(start, name);
            return null;
        }
        catch (BadInputException)
        {
            throw new BadInputException($"{name} is not a text file, and is in no binary format that can be read. {Choices}");
        }

        FileContent Read(string format, Action<Stream, FileContent> list)
        {
            var content = new FileContent(name, format);
            return content.Reading(() =>
            {
                list(file, content);
                return content;
            });
        }
    }

    /// <summary>The signature may follow a block of the user's, as it follows MATLAB's header.</summary>
    private static bool IsHdf5(ReadOnlySpan<byte> start) =>
        start.IndexOf((ReadOnlySpan<byte>)[0x89, .. "HDF\r\n\u001A\n"u8]) is 0 or 512 or 1024 or 2048;
}
