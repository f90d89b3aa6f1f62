using System.Globalization;
using System.Text;
using Demon.Calibration;
using Demon.Calibration.Fitting;

namespace Demon.Features.Tests.Calibration;

public sealed class RecordingTests : IDisposable
{
    private const double Rate = 4000;

    private static readonly double[] Samples =
        [.. new ThermalTrace(300, 5, Rate, 0.1).Samples(seed: 1).Take(600).Select(sample => Math.Round(sample, 4))];

    private readonly TemporaryFolder temporary = new();

    /// <summary>In a row, {0} is the time in s, {1} the position, {2} the time in ms and {3} the row's index.</summary>
    [Theory]
    [InlineData("time (s),x (nm)", "{0},{1}")]
    [InlineData("TIME [S]\tPOSITION [NM]", "{0:E4}\t{1:E6}")]
    [InlineData("# t/ms x/nm", "  {2}   {1} ")]
    [InlineData("My bead, day 2\n\n\"time_ms\",\"x_nm\",\"note\"", "\"{2}\",\"{1}\",\"a, b\"")]
    [InlineData(",t,x\n,ms,nm", "{3},{2},{1}")]
    [InlineData("Points,600\nt （s）,x （nm）", "{0},{1}")]
    [InlineData("Source,CH1\nSecond,nanometers", "{0},{1},")]
    [InlineData("# scan rate: 1 Hz\n# Sample rate: 4 kS/s\n# position in nm", "{1}")]
    [InlineData("% dt = 0.25 ms, T = 295 K\n% unit: nm", "{1}")]
    [InlineData("Sampling frequency (kHz);4\nindex;x (nm)", "{3};{1}")]
    [InlineData("# sensitivity: 1 um/V\ntime (s),signal (mV),temperature (K)", "{0},{1},29{3}")]
    [InlineData("X,CH1 (nm),Start,Increment,\nSequence,nm,-1e-2,2.5e-4", "{3},{1},")]
    [InlineData("Sample Rate,4,kHz\nx (nm)", "{1}")]
    [InlineData("Sample Rate,4,kHz.,\nx (nm)", "{1}")]
    [InlineData("Sample Interval;0.25;ms;of the first card\nx (nm)", "{1}")]
    [InlineData("Sample rate: 4 (kHz)\nSensitivity,1,um/V\nx (mV)", "{1}")]
    [InlineData("Gain,Offset,Rate\n1,0,4\n,,kHz\nindex,x (nm)", "{3},{1}")]
    [InlineData("\"Sampling Frequency (Hz)=\",4000,\nx (nm)", "{1}")]
    [InlineData("Rate: 4000, Precision mode\nx (nm)", "{1}")]
    [InlineData("Sample Interval,CH1:2.5E-04\nVertical Units,CH1:nm\nSource,CH1\nSecond,Value", "{0},{1}")]
    [InlineData("Sample rate: 4\nSample rate unit: kHz\nx (nm)", "{1}")]
    [InlineData("time_units,ms\ndt,0.25\nx (nm)", "{1}")]
    [InlineData("Version\t2\nY_Unit_Label\tnm\t\nDelta_X\t2.5E-4\t\n***End_of_Header***\t\t\nX_Value\tPosition\tComment", "\t{1}")]
    [InlineData("Sample rate: 4 kHz\nFrame rate: 30 Hz\nt (s),x (nm)", "{0},{1}")]
    [InlineData("t (s),time trace", "{0},{1}", "nm")]
    [InlineData("{\"card\": {\"sampleRate\": 4},\n\"units\": {\"card\": {\"sampleRate\": \"kHz\"}}}\nx (nm)", "{1}")]
    public void A_trace_reads_alike_in_every_layout(string header, string row, string? unit = null) =>
        AssertIsTheTrace(Read(Text(header, row), CalibrationOptions.Parse(unit: unit)));

    [Theory]
    [InlineData("Zeit (s);x (nm)", "{0};{1}")]
    [InlineData("t (s) x (nm)", "{0} {1}")]
    [InlineData("Rate: 4 kHz\nx (nm)", "{1}")]
    public void Decimal_commas_are_read(string header, string row) => AssertIsTheTrace(Read(Text(header, row).Replace('.', ',')));

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r")]
    [InlineData("utf-16BE", "\r\r\n")]
    public void Encodings_and_line_endings_change_nothing_in_a_file_of_many_buffers(string encoding, string ending)
    {
        string text = Text("t (s),x (nm),note", "{0},{1}," + new string('µ', 150)).Replace("\n", ending);
        File.WriteAllText(temporary["trace.csv"], text, Encoding.GetEncoding(encoding));
        AssertIsTheTrace(Recording.Read(temporary["trace.csv"], new CalibrationOptions()));
    }

    [Theory]
    [InlineData("0.025,oops", "line 102: column 2 (x) holds \"oops\"")]
    [InlineData("0.025,NaN", "line 102: column 2 (x) holds \"NaN\"")]
    [InlineData("0.025,1.5e", "line 102: column 2 (x) holds \"1.5e\"")]
    [InlineData("#REF!,1", "line 102: column 1 (t) holds \"#REF!\"")]
    [InlineData("0.025,", "line 102: column 2 (x) is empty")]
    [InlineData("0.025,1,5", "line 102: \"0.025,1,5\" has more cells")]
    [InlineData("# lost", "line 103: there is a gap")]
    [InlineData("0.02505,1", "line 102: the times are uneven")]
    [InlineData("0.02475,1", "line 102: the time does not advance")]
    public void A_faulty_row_is_named_with_its_line(string replacement, string expected)
    {
        string[] lines = Text("t (s),x (nm)", "{0},{1}").Split('\n');
        lines[101] = replacement;
        Refusal.Says(() => Read(string.Join('\n', lines)), expected);
    }

    [Theory]
    [InlineData("n/a,1")]
    [InlineData(",1")]
    [InlineData("0")]
    public void A_damaged_first_row_is_not_taken_for_a_header(string row) =>
        Refusal.Says(() => Read(Text($"t (s),x (nm)\n{row}", "{0},{1}")), "line 2: column");

    [Fact]
    public void A_given_rate_turns_a_gap_into_a_warning_and_a_footer_is_one_too()
    {
        string text = Text("t (s),x (nm)", "{0},{1}").Replace("\n0.025,", "\n#") + "End of data\n";
        Assert.Collection(
            Read(text, CalibrationOptions.Parse(rate: "4k", temperature: "295")).Warnings,
            warning => Assert.Contains("line 103: there is a gap", warning),
            warning => Assert.Contains("line 602", warning));
    }

    [Theory]
    [InlineData(48_000, 0, "F6")]
    [InlineData(1024, 0, "F3")]
    [InlineData(4000, 0, "F3")]
    [InlineData(4800, -10.05, "G6")]
    [InlineData(4800, 1.7e9, "R")]
    [InlineData(145, 0, "G5")]
    [InlineData(145, 98, "G5")]
    public void Rounded_times_are_not_uneven(double rate, double start, string format)
    {
        IEnumerable<string> rows = Samples.Select((x, i) => $"{(start + i / rate).ToString(format, CultureInfo.InvariantCulture)},{x}");
        Assert.Equal(1, Read($"t (s),x (nm)\n{string.Join('\n', rows)}").Spectrum.Rate!.Value / rate, 0.005);
    }

    [Theory]
    [InlineData("x (nm)", "{1}", "--rate")]
    [InlineData("t (fortnights),x (nm)", "{0},{1}", "--rate")]
    [InlineData("t (s),x (nm),y (nm)", "{0},{1},{1}", "2 (x), 3 (y)")]
    [InlineData("t (s),v (nm/s)", "{0},{1}", "velocity")]
    [InlineData("f (Hz),y", "{3},{1}", "--unit")]
    [InlineData("f (Hz),psd (V^2/Hz)", "{3},{1}", "cannot be a value of a spectrum")]
    [InlineData("t (s),x (nm)", "{0},7", "no motion")]
    [InlineData("Sample rate,4,kilocycles\nx (nm)", "{1}", "--rate")]
    [InlineData("Sample rate: 4 kHz\nFrame rate: 30 Hz\nx (nm)", "{1}", "several sampling rates, 4000 Hz and 30 Hz")]
    [InlineData("Dear reader", "words", "no numbers")]
    public void What_a_file_does_not_say_is_asked_for(string header, string row, string expected) =>
        Refusal.Says(() => Read(Text(header, row)), expected);

    [Theory]
    [InlineData("y")]
    [InlineData("Y (nm)")]
    [InlineData("3")]
    public void A_column_is_chosen_by_name_or_number(string column) =>
        AssertIsTheTrace(Read(Text("t (s),x (nm),y (nm)", "{0},{1:F0},{1}"), CalibrationOptions.Parse(column: column)));

    [Theory]
    [InlineData(",")]
    [InlineData(" ")]
    public void A_trace_may_lie_in_a_row(string separator)
    {
        string Row(Func<double, int, double> value) => string.Join(separator, Samples.Select(value).Select(cell => $"{cell,120:E9}"));
        AssertIsTheTrace(Read($"# rate: 4 kHz\n# unit: nm\n{Row((x, _) => x)}"));
        AssertIsTheTrace(Read($"t/s{separator}{Row((_, i) => i / Rate)}\nx/nm{separator}{Row((x, _) => x)}\n"));
        Refusal.Says(() => Read($"{Row((x, _) => x)}{separator}oops"), "line 1: cell 601 holds \"oops\"");
    }

    [Fact]
    public void A_wide_table_is_read_up_to_a_stated_limit()
    {
        var options = CalibrationOptions.Parse("4 kHz", "nm", column: "1030");
        AssertIsTheTrace(Read(Text("", string.Concat(Enumerable.Repeat("7,", 1029)) + "{1}"), options));
        string tooWide = string.Join(',', new int[4100]) + "\n";
        Refusal.Says(() => Read(string.Concat(Enumerable.Repeat(tooWide, 30)), options), "4,100 columns", "at most 4,096");
    }

    [Fact]
    public void A_spectrum_takes_the_rate_that_it_can_have_and_the_sensitivity_of_its_own_column()
    {
        const string Header = """
            {
              "a": { "sensitivity": 3 }, "b": { "sensitivity": 2 },
              "samplingRate": 1000, "psdSamplingRate": 100000, "temperature": 25,
              "units": { "a": { "sensitivity": "nm/V" }, "b": { "sensitivity": "nm/V" }, "temperature": "C" }
            }
            f [Hz],a,b
            """;
        Recording recording = Read(Text(Header, "{3},1,4"), CalibrationOptions.Parse(column: "b"));
        Assert.Equal((1e5, 2e-9, 298.15), (recording.Spectrum.Rate!.Value, recording.Metres!.Value, recording.Temperature!.Value));
        Assert.Equal(4, recording.Spectrum.Densities.Span[7]);
        Assert.Contains("power density", Assert.Single(recording.Warnings));
    }

    [Theory]
    [InlineData("11 nm/V", "mV", 11e-12)]
    [InlineData("0.5V/um", "V", 2e-6)]
    [InlineData("2 pm/count", "counts", 2e-12)]
    [InlineData("11nm/V", null, 11e-9)]
    [InlineData("1.1e-8", "V", 11e-9)]
    public void A_sensitivity_gives_the_length_of_a_unit(string sensitivity, string? unit, double metres) =>
        Assert.Equal(metres, Read(Text("", "{1}"), CalibrationOptions.Parse("4 kHz", unit, sensitivity)).Metres!.Value, 1e-9 * metres);

    /// <summary>Each value stands for 4e-18 m²/Hz.</summary>
    [Theory]
    [InlineData("frequency (kHz),amplitude (m/sqrt(Hz))", "2e-9")]
    [InlineData("f [kHz],PSD [nm²/Hz]", "4")]
    [InlineData("freq_khz,psd_pm2_per_hz", "4e6")]
    [InlineData("f (kHz),ASD (nm Hz^-1/2)", "2")]
    [InlineData("# sensitivity = 2 nm/V\nf (kHz),level (dBV/√Hz)", "0")]
    [InlineData("# sensitivity = 1 nm/mV\nf (kHz),noise (uVrms/rtHz)", "2000")]
    public void A_spectrum_reads_alike_in_every_unit(string header, string value)
    {
        Recording recording = Read(Text(header, "{3}," + value));
        Assert.Null(recording.Samples);
        Assert.Equal(new Band(2000, 598_000), recording.Spectrum.Extent);
        Assert.Equal(1, recording.Spectrum.Densities.Span[7] * Math.Pow(recording.Metres!.Value, 2) / 4e-18, 1e-9);
    }

    [Theory]
    [InlineData("(600, 2)", false, "<f8")]
    [InlineData("(600, 2)", true, ">f8")]
    [InlineData("(2, 600)", false, "<f4")]
    [InlineData("(2, 600)", true, "<f8")]
    public void An_array_is_read_in_either_order(string shape, bool fortran, string type)
    {
        double[] times = [.. Samples.Select((_, i) => i / Rate)];
        bool interleaved = shape.StartsWith("(600", StringComparison.Ordinal) != fortran;
        IEnumerable<double> items =
            interleaved ? times.Zip(Samples).SelectMany(row => new[] { row.First, row.Second }) : times.Concat(Samples);
        AssertIsTheTrace(Recording.Read(Npy(shape, fortran, type, items), CalibrationOptions.Parse(unit: "nm")));
    }

    [Theory]
    [InlineData("(600,)", "<f8", "index 17: nan")]
    [InlineData("(601,)", "<f8", "cut short")]
    [InlineData("(300,)", "<c16", "real numbers")]
    [InlineData("(10, 10, 6)", "<f8", "shape")]
    public void A_faulty_array_is_refused(string shape, string type, string expected)
    {
        string path = Npy(shape, fortran: false, type, Samples.Select((sample, i) => i == 17 ? double.NaN : sample));
        Refusal.Says(() => Recording.Read(path, CalibrationOptions.Parse(rate: "4 kHz")), expected);
    }

    [Theory]
    [InlineData("10kHz:40kHz", 1e4)]
    [InlineData("10-40 kHz", 1e4)]
    [InlineData("1e4,4e4", 1e4)]
    [InlineData("500:40k", 500)]
    [InlineData("5e-1..40000", 0.5)]
    [InlineData(":40kHz", 0)]
    public void A_band_is_read_as_people_type_it(string text, double lowest) =>
        Assert.Equal(new Band(lowest, 4e4), CalibrationOptions.Parse(band: text).Band);

    public void Dispose() => temporary.Dispose();

    private static string Text(string header, string row) =>
        header + "\n" + string.Concat(Samples.Select(
            (x, i) => string.Format(CultureInfo.InvariantCulture, row + "\n", i / Rate, x, i / 4.0, i)));

    private static void AssertIsTheTrace(Recording recording)
    {
        var periodogram = new Periodogram();
        foreach (double sample in Samples) periodogram.Add(sample);
        Assert.Equal(Samples.Length, recording.Samples);
        Assert.Equal(Rate, recording.Spectrum.Rate!.Value, 1e-2);
        Assert.Equal(1e-9, recording.Metres!.Value, 1e-18);
        Assert.Equal(
            periodogram.Finish(Rate)!.Densities.ToArray(), recording.Spectrum.Densities.ToArray(),
            (expected, actual) => Math.Abs(actual / expected - 1) < 1e-3);
    }

    private Recording Read(string text, CalibrationOptions? options = null) =>
        Recording.Read(temporary.Write("trace.csv", text), options ?? new CalibrationOptions());

    private string Npy(string shape, bool fortran, string type, IEnumerable<double> items)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n";
        IEnumerable<byte> data = items
            .Select(item => type[2] == '4' ? BitConverter.GetBytes((float)item) : BitConverter.GetBytes(item))
            .SelectMany(bytes => type[0] == '>' ? Enumerable.Reverse(bytes) : bytes);
        byte[] start = [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0];
        File.WriteAllBytes(temporary["trace.npy"], [.. start, .. Encoding.ASCII.GetBytes(header), .. data]);
        return temporary["trace.npy"];
    }
}
