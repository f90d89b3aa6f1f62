using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Demon.Benchmarks.Calibration;

/// <summary>
/// The time and memory of <c>calibrate</c> on a long trace, as .npy and as CSV with times. Needs GNU time, and 2.1 GB of temporary files.
/// </summary>
internal static class CalibrationBenchmark
{
    private static readonly ThermalTrace Trace = new(Frequency: 61_800, Quality: 1e4, Rate: 1e6, Noise: 0.05);

    /// <param name="arguments">The number of samples, by default 1e8.</param>
    public static async Task RunAsync(string[] arguments)
    {
        int samples = (int)double.Parse(arguments.FirstOrDefault("1e8"), CultureInfo.InvariantCulture);
        DirectoryInfo temporary = Directory.CreateTempSubdirectory();
        try
        {
            string npy = Path.Combine(temporary.FullName, "trace.npy");
            string csv = Path.Combine(temporary.FullName, "trace.csv");
            Write(npy, csv, samples);
            await MeasureAsync(npy, samples, "--rate", "1MHz", "--unit", "nm");
            await MeasureAsync(csv, samples);
        }
        finally
        {
            temporary.Delete(recursive: true);
        }
    }

    private static async Task MeasureAsync(string path, int samples, params string[] options)
    {
        (string output, double seconds, double megabytes) = await Subprocess.TimedDemonAsync(
            ["calibrate", path, "--temperature", "295K", "--json", "--out", path + "-fit", .. options]);
        using var result = JsonDocument.Parse(output);
        double Field(string name) => result.RootElement.GetProperty(name).GetDouble();
        Console.WriteLine(
            $"{Path.GetFileName(path)}, {samples:N0} samples: {seconds:0.0} s, {megabytes:0} MB at most; " +
            $"Q = {Field("quality"):0} +/- {Field("quality_error"):0}, truly {Trace.Quality}");
    }

    private static void Write(string npyPath, string csvPath, int samples)
    {
        const int HeaderLength = 118;
        using var npy = new BinaryWriter(new FileStream(npyPath, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 20));
        using var csv = new FileStream(csvPath, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 20);
        string header = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({samples},), }}".PadRight(HeaderLength - 1) + "\n";
        npy.Write([0x93, .. "NUMPY"u8, 1, 0, HeaderLength, 0, .. Encoding.ASCII.GetBytes(header)]);
        csv.Write("time (s),x (nm)\n"u8);
        foreach ((int microseconds, double sample) in Trace.Samples(seed: 1).Take(samples).Index())
        {
            npy.Write((float)sample);
            WriteFixed(csv, microseconds, decimals: 6, ',');
            WriteFixed(csv, (long)Math.Round(sample * 1e4), decimals: 4, '\n');
        }
    }

    /// <summary>Writes digits / 10^decimals. The library's formatting would take longer than the calibration.</summary>
    private static void WriteFixed(FileStream file, long digits, int decimals, char ending)
    {
        Span<byte> text = stackalloc byte[24];
        int start = text.Length;
        text[--start] = (byte)ending;
        long rest = Math.Abs(digits);
        for (int place = 0; place <= decimals || rest > 0; place++, rest /= 10)
        {
            if (place == decimals) text[--start] = (byte)'.';
            text[--start] = (byte)('0' + rest % 10);
        }

        if (digits < 0) text[--start] = (byte)'-';
        file.Write(text[start..]);
    }
}
