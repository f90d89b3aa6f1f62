using CsCheck;
using Demon.Experiments;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using Demon.Trap.Tables;

namespace Demon.Features.Tests.Trap.Exports;

public sealed class TableFileTests
{
    [Theory]
    [InlineData("v,new_trap\n-1.5,7.125\n0,0\n2,-9\n")]
    [InlineData("v;new_trap\n-1,5;7,125\n0;0\n2;-9")]
    [InlineData("sep=;\nv;new_trap;\n-1.5;7.125;\n0;0;\n2;-9;\n")]
    [InlineData("v\tnew_trap\n-1,5\t7,125\n0\t0\n2\t-9\n")]
    [InlineData("\"v\",\"new_trap\"\n\"-1,5\",\"7,125\"\n0,0\n2,-9\n")]
    [InlineData("Table of v, new_trap, 3\" wafer\n\nV , New Trap\n\n2 , -9\n,\n−1.5, +7.125\n0,-0\n")]
    [InlineData("# v new_trap\n  -1.5e0   7.125\n# it's 3\" long\n   0 0\n   2 -9\n")]
    [InlineData(",new_trap (sigma),v [sigma omega0],note\n0,7.125,-1.5,\"a, b\"\n1,0,0\n2,-9,2,\n")]
    public void A_table_as_people_save_it_reads_like_a_clean_one(string text)
    {
        Protocol table = Read(text);
        Assert.Equal([Input.V], table.Shape.Inputs);
        Assert.Equal([-1.5, 0, 2], ((TableShape)table.Shape).Axes[0]);
        Assert.Equal([7.125, 0, -9], table.Parameters);
    }

    [Fact]
    public void Rows_and_columns_may_come_in_any_order()
    {
        string[] rows = [.. from x in (int[])[-2, 0, 5] from old in (int[])[1, 2, 4, 8] select $"{old},{3 * x - old},{x}"];
        Gen.Shuffle(rows).Check(
            50, shuffled => Assert.Equal(3 * 1.5 - 3, Read("x[-1],new_trap,x\n" + string.Join('\n', shuffled)).Evaluate(1.5, 3), 1e-12));
    }

    [Fact]
    public void Inputs_keep_the_order_that_the_experiment_names() => Assert.Equal(
        [1.0, 3, 2, 4], TableFile.Parse("x,v,new_trap\n0,0,1\n0,1,2\n1,0,3\n1,1,4", "t", new SiScale(), [Input.V, Input.X]).Parameters);

    [Fact]
    public void Columns_in_SI_units_are_converted()
    {
        // σ = 2 nm and ω₀ = 1000 rad/s, so σω₀ = 2 µm/s.
        var scale = new SiScale(1000 / Math.Tau, 100, 1.380649e-21 / 4e-18);
        Assert.Equal(-3, TableFile.Parse("v (µm/s),new_trap [nm]\n-4,12\n4,-12", "t", scale).Evaluate(1), 1e-12);
    }

    [Theory]
    [InlineData("v,new_trap\n0,0\n1,1\n\n0.0,2", "line 5", "v = 0 repeats line 2")]
    [InlineData("v,new_trap\n0,0\n1,one", "line 3", "new_trap holds \"one\"")]
    [InlineData("v,new_trap\n0,0\num/s,nm\n1,1", "line 3", "in the header: v (um/s)")]
    [InlineData("v,new_trap\n0,0\n1,6 nm", "line 3", "in the header: new_trap (nm)")]
    [InlineData("v,new_trap\n0,0\n1,NaN", "line 3", "not a number")]
    [InlineData("v,new_trap\n0,0\n#REF!,1\n2,2", "line 3", "not a number")]
    [InlineData("v,new_trap\n0,0\n1,1e99", "line 3", "must be a number from")]
    [InlineData("title\nv,new_trap\n0,0\n1", "line 4", "new_trap is empty")]
    [InlineData("v,new_trap\n0,5,0\n1,1", "line 2", "Decimal commas need semicolons")]
    [InlineData("v;new_trap\n0;0\n1;1,250", "line 3", "decimals or thousands")]
    [InlineData("v;new_trap\n0,5;0\n1;1.250", "line 3", "one mark throughout")]
    [InlineData("x,v,new_trap\n0,0,0\n0,1,0\n1,0,0\n2,0,0\n2,1,0", "line 4", "none has x = 1, v = 1")]
    [InlineData("x,v,trap,new_trap\n0,0,0,0", "line 1", "one or two input columns")]
    [InlineData("speed,new_trap\n0,0\n1,1", "line 1", "Not read as inputs: speed")]
    [InlineData("x,x0,new_trap\n0,0,0\n0,1,1", "line 3", "Not read as inputs: x0")]
    [InlineData("v,V,new_trap\n0,0,0", "line 1", "two columns")]
    [InlineData("x (nm),new_trap\n0,0\n1,1", "line 1", "needs oscillator.temperature")]
    [InlineData("x (us),new_trap\n0,0\n1,1", "line 1", "measures a time")]
    [InlineData("v,new_trap\n0,0", "t.csv:", "at least two values of v")]
    [InlineData("v,new_trap\n", "t.csv:", "at least two values of v")]
    [InlineData("0,0\n1,1", "t.csv", "no header")]
    [InlineData(" ## new_trap", "t.csv", "no header")]
    [InlineData("", "t.csv", "no header")]
    public void A_broken_table_is_refused_with_its_line(string text, string place, string cause) =>
        Refusal.Says(() => Read(text), "t.csv", place, cause);

    [Fact]
    public void A_table_past_the_limit_is_refused_before_its_rows_are_read() =>
        Refusal.Says(() => Read("v,new_trap\n" + string.Concat(Enumerable.Repeat("1,x\n", 1_000_001))), "at most 1000000 points");

    [Fact]
    public void No_damage_gives_anything_but_a_table_or_a_refusal()
    {
        const string Text = "x,v,new_trap\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n";
        Gen.Select(Gen.Int[0, Text.Length - 4], Gen.Int[0, 3], Gen.String[Gen.Char["\"#;,.\t\n -0e9([/"], 0, 4]).Check(1500, drawn =>
        {
            var (place, cut, added) = drawn;
            Exception? error = Record.Exception(() => Read(Text.Remove(place, cut).Insert(place, added)));
            Assert.True(error is null or BadInputException, error?.ToString());
        });
    }

    private static Protocol Read(string text) => TableFile.Parse(text, "t.csv", new SiScale());
}
