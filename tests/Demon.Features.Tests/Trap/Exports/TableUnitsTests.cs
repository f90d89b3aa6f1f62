using Demon.Experiments.Units;
using Demon.Trap.Tables;

namespace Demon.Features.Tests.Trap.Exports;

public sealed class TableUnitsTests
{
    // σ = 2 nm and ω₀ = 2000 rad/s, so σω₀ = 4 µm/s.
    private static readonly SiScale Scale = new(2000 / Math.Tau, 100, 1.380649e-21 / 4e-18);

    private readonly List<string> notes = [];

    [Theory]
    [InlineData("v / (um/s),new_trap / nm\n-4,12\n4,-12")]
    [InlineData("v/um/s,new_trap/nm\n-4,12\n4,-12")]
    [InlineData("v / µm s⁻¹,new_trap {nm}\n-4,12\n4,-12")]
    [InlineData("v in um/s,new_trap_nm\n-4,12\n4,-12")]
    [InlineData("\"v, um/s\",\"new_trap, nm\"\n-4,12\n4,-12")]
    [InlineData("v / (um/s)  new_trap / nm\n-4 12\n4 -12")]
    [InlineData("v,new_trap\num/s,nm\n-4,12\n4,-12")]
    [InlineData("v;new_trap\n\n[um/s];[nm]\n-4;12\n4;-12")]
    [InlineData("v new_trap\n(um/s) (nm)\n-4 12\n4 -12")]
    [InlineData("v,new_trap\n# um/s,nm\n-4,12\n4,-12")]
    [InlineData("v,new_trap\n# from the bench\n# units: um/s nm\n-4,12\n4,-12")]
    [InlineData("# v new_trap\n# um/s nm\n-4 12\n4 -12")]
    [InlineData("# um/s,nm\nv,new_trap\n-4,12\n4,-12")]
    [InlineData("v (um/s),new_trap,time\nµm/s,nm,s\n-4,12,0\n4,-12,1")]
    [InlineData("v,new_trap\n,nm\n-1,12\n1,-12")]
    [InlineData("All in nm\nv (um/s),new_trap (nm)\n-4,12\n4,-12")]
    [InlineData("A beam 450 um long, sigma = 2 nm, mass m\nv,new_trap,x error\n-1,6,0\n1,-6,0")]
    [InlineData("# v in um/s was converted\nv (sigma omega0),new_trap (sigma)\n-1,6\n1,-6")]
    public void Units_are_read_wherever_they_are_certain(string text)
    {
        Assert.Equal(-3, Read(text), 1e-12);
        Assert.Empty(notes);
    }

    [Theory]
    [InlineData("# v in um/s, new_trap in nanometres\n# more\nv,new_trap\n-4,12\n4,-12", "line 1", "gives a unit")]
    [InlineData("Units: nm and um/s\nv,new_trap\n-4,12\n4,-12", "line 1", "has none for v and new_trap")]
    [InlineData("v,new_trap\n-4,12\n4,-12\n# um/s,nm", "line 4", "gives a unit")]
    [InlineData("v,new_trap\n# nm\n-4,12\n4,-12", "line 2", "gives a unit")]
    [InlineData("v,unit,new_trap,unit\n-4,um/s,12,nm\n4,um/s,-12,nm", "line 2", "gives a unit")]
    [InlineData("v,new_trap,units: nm\n-4,12\n4,-12", "line 1", "gives a unit")]
    [InlineData("v (mm/s),new_trap\num/s,nm\n-4,12\n4,-12", "line 2", "but mm/s in the header")]
    [InlineData("v,new_trap\nnm,um/s\n-4,12\n4,-12", "line 2", "measures a length")]
    [InlineData("v / (furlong/s),new_trap\n-4,12\n4,-12", "line 1", "unknown unit")]
    public void A_unit_that_cannot_be_used_is_refused(string text, string line, string cause) =>
        Refusal.Says(() => Read(text), "t.csv", line, cause);

    [Theory]
    [InlineData("Lengths are nanometres\nv,new_trap\n-4,12\n4,-12", "line 1 mentions nanometres")]
    [InlineData("v,new_trap\n-4,12\n# converted from nm\n4,-12", "line 3 mentions nm")]
    [InlineData("v,new_trap\n-4e-6,12e-9\n4e-6,-12e-9", "If metres were meant")]
    public void A_sign_of_SI_units_gets_a_note(string text, string note)
    {
        Read(text);
        Assert.Contains(note, Assert.Single(notes));
    }

    private double Read(string text) => TableFile.Parse(text, "t.csv", Scale, notes: notes).Evaluate(0.5);
}
