using Demon.Calibration.Reading;
using Demon.Experiments.Text;
using Demon.Systems.Exports;
using Demon.Systems.Model;

namespace Demon.Features.Tests.Systems;

public sealed class StepsFileTests
{
    private static readonly PotentialTask Task = new("x^2", [new("c0", 0, 0, -9, 9), new("c1", 0, 0, -9, 9)]);

    [Theory]
    [InlineData("c1,c0\n1.5,0\n4,-2\n")]
    [InlineData("c0 ,c1 \n0,1.5\n-2,4\n")]
    [InlineData("c0, c1\n0 1.5 # first\n-2 4;\n")]
    [InlineData("c0,c1,Remarks\n0,1.5,checked\n-2,4,\n")]
    [InlineData("c0,c1,Remarks\n0,1.5,\"see #3,\nand c0\"\n-2,4,good, or nearly\n")]
    [InlineData("Note;C1;c0\nfirst try;1,5;0\n;4;-2\n")]
    [InlineData("c1\tmy note\tc0\n1.5\t\t0\n4\t#N/A\t-2\n")]
    [InlineData("c0 c1 Remarks\n0 1.5 looks fine\n-2 4\n")]
    [InlineData("Schedule of c0 and c1\n2026-01-05\n\nc1,c0\n1.5,0\n4,-2\n")]
    [InlineData("# c1 c0\n1.5 0\n4 -2\n")]
    [InlineData("# c1 follows c0\n0 1.5\n-2 4\n")]
    [InlineData(",c1,c0\n0,1.5,0\n1,4,-2\n")]
    [InlineData("#,c1,c0\n0,1.5,0\n1,4,-2\n")]
    [InlineData("#####\n#NVT ensemble\n0 1.5\n-2 4\n")]
    public void Columns_are_read_by_name(string text) => Assert.Equal([0, -2, 1.5, 4], StepsFile.Parse(text, "steps.csv", Task, []));

    [Fact]
    public void A_constant_needs_no_column_and_unused_numbers_are_noted()
    {
        List<string> notes = [];
        PotentialTask task = Task with { Controls = [new("k", 7, 7, 7, 7), Task.Controls[0]] };
        Assert.Equal([7, 7, 3, 4], StepsFile.Parse("t,c0\n0,3\n0.9,4\n", "steps.csv", task, notes));
        Assert.Contains("column t is no control", Assert.Single(notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("c0,c2\n0,1\n", "line 1", "no column c1")]
    [InlineData("c0,c1,C0\n0,1,2\n", "c0 twice")]
    [InlineData("a,b\n0,1\n", "header must name the controls: c0, c1")]
    [InlineData("c0;c1\n0;1\n1,5;\n", "line 3", "only one column is filled")]
    [InlineData("c0,c1\nabout 0.5,4\n1,2\n", "line 2", "\"about 0.5\" for c0")]
    [InlineData("c0,c1,Remarks\n0,1,\n2,,lost\n", "line 3", "for c1")]
    [InlineData("c0,c1,Remarks\n0,5,1,5,ok\n", "line 2", "Decimal commas")]
    [InlineData("c0,c1,Remarks\n0,1,\"5 inch\n2,3,ok\n", "line 2", "quote")]
    [InlineData("n,c0,c1\n1,0,1\n#2,2,3\n", "line 3", "a row or a comment")]
    [InlineData("n,c0,c1\n1,0,1\nTotal,0,1\n", "line 3", "summary")]
    public void What_cannot_be_read_is_refused_with_its_cause(string text, params string[] words) =>
        Refusal.Says(() => StepsFile.Parse(text, "steps.csv", Task, []), words);

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("#N/A")]
    [InlineData("#VALUE!")]
    [InlineData("#NAME?")]
    [InlineData("#NV")]
    [InlineData("#N/D")]
    [InlineData("#¡VALOR!")]
    [InlineData("#ДЕЛ/0!")]
    [InlineData("#Н/Д")]
    [InlineData("#####")]
    public void An_error_of_a_spreadsheet_is_no_comment_in_any_reader(string cell)
    {
        Refusal.Says(() => StepsFile.Parse($"c0,c1\n{cell},4\n1,2\n", "steps.csv", Task, []), "line 2", cell, "not a number");
        Refusal.Says(() => StepsFile.Parse($"1;2\n{cell};4\n", "steps.csv", Task, []), "line 2", cell);
        Assert.False(DelimitedText.IsComment(new TableLine(1, $"{cell},4")));
        Assert.False(TextTable.IsComment($"{cell},4"));
    }
}
