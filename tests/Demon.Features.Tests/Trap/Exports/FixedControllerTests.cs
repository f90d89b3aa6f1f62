using System.Globalization;
using CsCheck;
using Demon.Physics.Protocols;
using Demon.Trap.Exports.Hardware;

namespace Demon.Features.Tests.Trap.Exports;

/// <summary>Random filters at random widths, on readings that are chosen to make them overflow.</summary>
public sealed class FixedControllerTests : IDisposable
{
    private const int Samples = 400;

    private static readonly Sensor[][] Layouts =
        [[Sensor.Position], [Sensor.Position], [Sensor.Position, Sensor.Trap], [Sensor.Velocity, Sensor.Position, Sensor.Trap]];

    private static readonly Gen<Case> Cases = Gen.Select(
        CascadeTests.Filters.Array[3], Gen.Int[0, Layouts.Length - 1].Select(index => Layouts[index]),
        Gen.Int[6, 24], Gen.Int[4, 16], Gen.Int[12, 32], Gen.Int[18, 48], Gen.Int,
        (filters, sensors, adc, dac, coefficient, state, seed) =>
        {
            InputFilter[] cascades = [.. sensors.Zip(filters, (sensor, filter) => new InputFilter(sensor, Cascade.Of(filter.B, filter.A)))];
            var ranges = new Dictionary<Sensor, double> { [Sensor.Position] = 1, [Sensor.Velocity] = 0.3, [Sensor.Trap] = 20 };
            var widths = new Widths(adc, dac, coefficient, Math.Min(state, Widths.MostOfProduct - coefficient));
            Quantised quantised = new Quantiser(widths, new Converters(ranges, 0)).Quantise(cascades, travel: 17);
            return new Case(quantised.Controller!, cascades[0].Sections, seed);
        })
        .Where(found => found.Controller is not null);

    private readonly TemporaryFolder folder = new();

    [Fact]
    public void No_state_overflows_although_the_worst_readings_come_within_a_bit_of_it()
    {
        List<double> fullness = [];
        Cases.Check(100, found =>
        {
            long[] memory = new long[found.Controller.Memory];
            long greatest = 0;
            found.Controller.Reset(found.Readings[0], memory);
            foreach (long[] readings in found.Readings)
            {
                found.Controller.Step(readings, memory);
                greatest = Math.Max(greatest, memory[1..].Chunk(FixedSection.Memory).Max(section => Math.Abs(section[2])));
            }

            fullness.Add((double)greatest / Converters.FullScale(found.Controller.Widths.State));
        });
        Assert.InRange(fullness.Max(), 0.9, 0.9999);
    }

    [Fact]
    public void An_offset_changes_no_bit_of_the_output_of_a_filter_that_blocks_it() =>
        Cases.Where(found => found.Controller.Cascades.Length == 1 && found.First[0].BlocksOffset).Check(50, found =>
        {
            long offset = Converters.FullScale(found.Controller.Widths.Adc) / 2;
            long[][] halved = [.. found.Readings.Select(readings => new[] { readings[0] / 2 })];
            Assert.Equal(Outputs(found.Controller, halved), Outputs(found.Controller, [.. halved.Select(x => new[] { x[0] + offset })]));
        });

    [ProgramFact("gcc")]
    public void The_header_gives_the_same_bits()
    {
        List<string> program = ["#include <stdio.h>"];
        List<string> calls = [];
        List<long> expected = [];
        Cases.Check(16, found =>
        {
            string name = $"p{calls.Count}";
            int count = found.Readings[0].Length;
            string At(string time) => string.Join(", ", Enumerable.Range(0, count).Select(i => $"{name}_read[{time} * {count} + {i}]"));
            folder.Write($"{name}.h", FixedHeader.Format(found.Controller, [], name));
            program.Add($"#include \"{name}.h\"");
            program.Add($"static const long {name}_read[] = {{{string.Join(',', found.Readings.SelectMany(x => x))}}};");
            calls.Add($"{{ {name}_state s; {name}_reset(&s, {At("0")}); " +
                $"for (int t = 0; t < {found.Readings.Length}; t++) printf(\"%ld\\n\", {name}_step(&s, {At("t")})); }}");
            expected.AddRange(Outputs(found.Controller, found.Readings));
        });
        Assert.Equal(expected, CProgram.Run(folder, [.. program, "int main(void) {", .. calls, "return 0; }"]).Select(code => (long)code));
        Assert.True(expected.Distinct().Count() > 500);
    }

    [ProgramFact("iverilog")]
    public void The_module_gives_the_same_bits_after_the_cycles_that_it_states() => Cases.Check(16, found =>
    {
        FixedController controller = found.Controller;
        var module = new VerilogModule(controller);
        string[] ports = [.. controller.OfReadings.Select(cascade => cascade.Name)];
        string Set(long[] readings) => string.Concat(ports.Zip(readings, (port, code) => $"{port} = {code}; "));

        // Between samples the inputs are unknown, and an output that is not marked as done is not printed.
        folder.Write("bench.v", module.Format([], "p") + $"""
            module bench;
                reg clk = 0, reset = 1, sample = 0;
                reg signed [{controller.Widths.Adc - 1}:0] {string.Join(", ", ports)};
                wire signed [{controller.Widths.Dac - 1}:0] trap;
                wire done;
                p_controller c(clk, reset, sample, {string.Join(", ", ports)}, trap, done);
                task tick; begin #1 clk = 1; #1 clk = 0; end endtask
                task move; begin
                    sample = 1; tick; sample = 0; {string.Concat(ports.Select(port => $"{port} = 'bx; "))}
                    repeat ({module.Cycles - 1}) tick;
                    if (done) $display("%0d", trap);
                    repeat ($random & 1) tick;
                end endtask
                initial begin
                    {Set(found.Readings[0])} tick; reset = 0;
                    {string.Join('\n', found.Readings.Select(readings => Set(readings) + "move;"))}
                end
            endmodule
            """);
        CProgram.Execute("iverilog", "-g2001", "-o", folder["bench"], folder["bench.v"]);
        string[] printed = CProgram.Execute("vvp", folder["bench"]).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(Outputs(controller, found.Readings), printed.Select(line => long.Parse(line, CultureInfo.InvariantCulture)));
    });

    [ProgramFact("yosys")]
    public void The_module_is_synthesised_without_a_latch_or_a_warning() => Cases.Check(2, found => CProgram.Execute(
        "yosys", "-q", "-e", ".", "-p", "synth -top p_controller -run :fine; check -assert; select -assert-none t:$dlatch",
        folder.Write("module.v", new VerilogModule(found.Controller).Format([], "p"))));

    public void Dispose() => folder.Dispose();

    private static long[] Outputs(FixedController controller, long[][] readings)
    {
        long[] memory = new long[controller.Memory];
        controller.Reset(readings[0], memory);
        return [.. readings.Select(codes => controller.Step(codes, memory))];
    }

    private sealed record Case(FixedController Controller, Biquad[] First, int Seed)
    {
        /// <summary>Noise of every size, and then full scale with the signs of the first cascade's impulse response, backwards.</summary>
        public long[][] Readings => field ??= [.. Noise(), .. Worst()];

        private long Full => Converters.FullScale(Controller.Widths.Adc);

        private IEnumerable<long[]> Noise()
        {
            var random = new Random(Seed);
            return Enumerable.Range(0, Samples / 2)
                .Select(time => Controller.OfReadings.Select(_ => random.NextInt64(-Full, Full) >> (time / 25)).ToArray());
        }

        private IEnumerable<long[]> Worst()
        {
            double[] response = [1, .. new double[Samples / 2 - 1]];
            foreach (Biquad s in First)
            {
                double[] x = [0, 0, .. response];
                double[] y = new double[x.Length];
                for (int t = 2; t < x.Length; t++)
                    y[t] = s.B0 * x[t] + s.B1 * x[t - 1] + s.B2 * x[t - 2] - s.A1 * y[t - 1] - s.A2 * y[t - 2];
                response = y[2..];
            }

            return Enumerable.Reverse(response).Select(term => Controller.OfReadings.Select(_ => term > 0 ? -Full : Full - 1).ToArray());
        }
    }
}
