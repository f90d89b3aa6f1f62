using CsCheck;
using Demon.Calibration;
using Demon.Calibration.Reading;
using Demon.Experiments;

namespace Demon.Features.Tests.Calibration;

/// <summary>The files were written by NumPy, SciPy and h5py, with Fixtures/write.py.</summary>
public sealed class ArrayFileTests : IDisposable
{
    private static readonly double[] Samples = [.. Enumerable.Range(0, 300).Select(n => (n * n * 37 + n * 11) % 201 - 100.0)];

    private readonly TemporaryFolder temporary = new();

    /// <summary>A file, its --column, and the options that it needs for the samples to be in nm at 4 kHz.</summary>
    public static TheoryData<string, string?, string?, string?> Traces => new()
    {
        { "plain.h5", null, null, null },
        { "runs.h5", "/run2/x", null, null },
        { "runs.h5", "run2", null, null },
        { "runs.h5", "wide/2", null, null },
        { "runs.h5", "squeezed", null, null },
        { "runs.h5", "table", null, null },
        { "version-7.3.mat", "scan.data", null, null },
        { "version-7.3.mat", "cells/1", "4 kHz", "1 nm" },
        { "version-6.mat", null, null, null },
        { "version-7.mat", "data", null, null },
        { "version-7.mat", "cells/2", "4 kHz", "1 nm" },
        { "plain.npz", null, null, null },
        { "packed.npz", "x", null, "1 nm" },
        { "records.npy", null, null, null },
        { "appended.npy", null, "4 kHz", "1 nm" },
        { "times-then-values.npy", null, null, "1 nm" },
        { "stereo.wav", "2", null, "1 nm/count" },
        { "floats.wav", null, null, "1 nm" },
        { "24-bits.wav", null, null, "1 nm/count" },
    };

    [Theory]
    [MemberData(nameof(Traces))]
    public void Every_format_gives_the_same_trace(string file, string? column, string? rate, string? sensitivity)
    {
        var recording = Recording.Read(PathOf(file), CalibrationOptions.Parse(rate, sensitivity: sensitivity, column: column));
        Assert.Equal(Samples, ValuesIn(PathOf(file), column));
        Assert.Equal(4000, recording.Spectrum.Rate!.Value, 1e-2);
        Assert.Equal(1e-9, recording.Metres!.Value, 1e-18);
    }

    [Theory]
    [InlineData("runs.h5", null, "several arrays", "1 (run1/x) of 300 values", "(table/x_nm)", "--column")]
    [InlineData("runs.h5", "x", "more than one", "(run1/x)", "(run2/x)")]
    [InlineData("runs.h5", "image", "image has the shape (3, 4, 5)", "unfilled is far larger than the file")]
    [InlineData("version-7.mat", null, "(scan/data/2)", "transform does not hold plain real numbers")]
    [InlineData("packed.npz", null, "2 (x) of 300 values, 3 (y)", "settings does not hold")]
    [InlineData("stereo.wav", null, "1 of 300 values, 2 of 300 values")]
    public void The_arrays_are_listed_for_a_choice(string file, string? column, params string[] expected) =>
        Refusal.Says(() => Recording.Read(PathOf(file), CalibrationOptions.Parse(column: column)), expected);

    [Fact]
    public void A_variable_gives_the_temperature_and_each_run_keeps_its_rate()
    {
        Assert.Equal(295, Recording.Read(PathOf("plain.h5"), new CalibrationOptions()).Temperature);
        Assert.Equal(1000, Recording.Read(PathOf("runs.h5"), CalibrationOptions.Parse(column: "run1")).Spectrum.Rate);
    }

    [Fact]
    public void Joined_arrays_give_a_warning() => Assert.Contains(
        Recording.Read(PathOf("appended.npy"), CalibrationOptions.Parse("4 kHz")).Warnings,
        warning => warning.Contains("holds 3 arrays", StringComparison.Ordinal));

    [Theory]
    [InlineData("plain.npz", null, 400)]
    [InlineData("version-7.mat", "data", 1000)]
    public void A_changed_sample_is_found_by_its_checksum(string file, string? column, int place)
    {
        byte[] bytes = File.ReadAllBytes(PathOf(file));
        bytes[place] ^= 1;
        File.WriteAllBytes(temporary[file], bytes);
        Refusal.Says(() => ValuesIn(temporary[file], column), "damaged");
    }

    [Theory]
    [MemberData(nameof(Traces))]
    public void A_damaged_file_is_read_or_refused_and_a_cut_one_never_gives_other_values(
        string file, string? column, string? rate, string? sensitivity)
    {
        byte[] whole = File.ReadAllBytes(PathOf(file));
        var options = CalibrationOptions.Parse(rate, sensitivity: sensitivity, column: column);
        Gen.Select(Gen.Int[1, whole.Length - 1], Gen.Byte).Check(25, change =>
        {
            (int place, byte value) = change;
            File.WriteAllBytes(temporary[file], [.. whole[..place], value, .. whole[(place + 1)..]]);
            UnlessRefused(() => Recording.Read(temporary[file], options));
            File.WriteAllBytes(temporary[file], whole[..place]);
            UnlessRefused(() => Assert.Equal(Samples, ValuesIn(temporary[file], column)));
        });
    }

    public void Dispose() => temporary.Dispose();

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Calibration", "Fixtures", file);

    private static void UnlessRefused(Action read)
    {
        if (Record.Exception(read) is { } error) Assert.IsType<BadInputException>(error, exactMatch: false);
    }

    private static List<double> ValuesIn(string path, string? column)
    {
        using FileStream file = File.OpenRead(path);
        var table = NumberTable.Of(file, path);
        var choice = ColumnChoice.Of(table, column, []);
        List<double> values = [];
        for (RowReader rows = table.Rows(choice.Axis, choice.Signal, []); rows.MoveNext();) values.Add(rows.Value);
        return values;
    }
}
