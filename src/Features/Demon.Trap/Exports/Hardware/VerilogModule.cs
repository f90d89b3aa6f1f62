namespace Demon.Trap.Exports.Hardware;

/// <summary>A <see cref="FixedController"/> as synthesisable Verilog-2001. A sample passes one section in each clock cycle.</summary>
internal sealed class VerilogModule(FixedController controller)
{
    private readonly Widths widths = controller.Widths;
    private readonly int stages = controller.Cascades.Max(cascade => cascade.Sections.Length);

    /// <summary>The rising edges from the one that takes a sample to the one that sets the output, counting both.</summary>
    public int Cycles => stages + 1;

    public static string NameOf(string prefix) => $"{prefix}_controller";

    /// <summary>The notes are the lines of a comment on the converters.</summary>
    public string Format(IEnumerable<string> notes, string prefix)
    {
        IEnumerable<string> ports = controller.OfReadings.Select(cascade => $"    input wire {Signed(widths.Adc)} {cascade.Name},");
        IEnumerable<string> sections = controller.Cascades.SelectMany(cascade => cascade.Sections.Select((_, i) => Stage(cascade, i)));
        IEnumerable<string> outputs = controller.Cascades.Select(cascade => $"{cascade.Name}{cascade.Sections.Length}_out1");
        int sumBits = Math.Max(widths.State, widths.Dac) + 3;
        string limit = Literal(controller.Limit, widths.Dac);
        string sum = $"{string.Join(" + ", outputs)} + {Literal(controller.OutputHalf, sumBits)}";
        return $"""
            // A linear protocol in fixed point, exported by demon.
            //
            // Hold reset high for a rising edge of clk, with the present readings at the inputs, whenever the loop starts.
            // Once every feedback interval, set sample high for one edge, with the ADC's signed codes at the inputs. After {Cycles} edges,
            // counting that one, trap holds the DAC's code and done is high for one cycle. The next sample may come from then on.
            // No codes of the ADC can make it overflow.
            //
            // {string.Join("\n// ", notes)}
            module {NameOf(prefix)} (
                input wire clk,
                input wire reset,
                input wire sample,
            {string.Join('\n', ports)}
                output reg {Signed(widths.Dac)} trap,
                output reg done
            );
                // Bit n of turn is high when a sample has passed n sections.
                reg [{stages - 1}:0] passed;
                wire [{stages}:0] turn = {"{passed, sample}"};

            {string.Join("\n\n", sections)}

                wire {Signed(sumBits)} wanted = ({sum}) >>> {controller.OutputShift};
                always @(posedge clk)
                    if (reset) begin
                        passed <= 0;
                        done <= 0;
                        trap <= 0;
                    end else begin
                        passed <= turn[{stages - 1}:0];
                        done <= turn[{stages}];
                        if (turn[{stages}]) trap <= wanted > {limit} ? {limit} : wanted < -{limit} ? -{limit} : wanted[{widths.Dac - 1}:0];
                    end
            endmodule

            """;
    }

    private static string Signed(int bits) => $"signed [{bits - 1}:0]";

    private static string Literal(long value, int bits) => $"{bits}'sd{value}";

    private string Stage(FixedCascade cascade, int index)
    {
        FixedSection section = cascade.Sections[index];
        string own = $"{cascade.Name}{index + 1}";
        string input = index == 0 ? cascade.Name : $"{cascade.Name}{index}_out1";
        int inputBits = index == 0 ? Converters.BitsOf(cascade.Sensor, widths) : widths.State;
        string start = index == 0 && cascade.StartsFromReading ? input : "0";
        string shift = section.Left > 0 ? $"<<< {section.Left}" : $">>> {section.Right}";
        string half = Literal(1L << (controller.FractionBits - 1), widths.Coefficient);
        string Term(long coefficient, string value) =>
            $"{(coefficient < 0 ? '-' : '+')} {Literal(Math.Abs(coefficient), widths.Coefficient)} * {value}";
        return $"""
                // Section {index + 1} of {cascade.Name}.
                reg {Signed(inputBits)} {own}_in1, {own}_in2;
                reg {Signed(widths.State)} {own}_out1, {own}_out2;
                wire {Signed(widths.Accumulator)} {own}_forward =
                    {Term(section.B0, input)} {Term(section.B1, own + "_in1")} {Term(section.B2, own + "_in2")};
                wire {Signed(widths.Accumulator)} {own}_sum =
                    ({own}_forward {shift}) {Term(-section.A1, own + "_out1")} {Term(-section.A2, own + "_out2")} + {half};
                always @(posedge clk)
                    if (reset) begin
                        {own}_in1 <= {start};
                        {own}_in2 <= {start};
                        {own}_out1 <= 0;
                        {own}_out2 <= 0;
                    end else if (turn[{index}]) begin
                        {own}_in1 <= {input};
                        {own}_in2 <= {own}_in1;
                        {own}_out1 <= {own}_sum[{controller.FractionBits + widths.State - 1}:{controller.FractionBits}];
                        {own}_out2 <= {own}_out1;
                    end
            """;
    }
}
