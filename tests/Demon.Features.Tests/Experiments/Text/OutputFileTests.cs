using Demon.Experiments;
using Demon.Experiments.Text;

namespace Demon.Features.Tests.Experiments.Text;

public sealed class OutputFileTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    [Fact]
    public void The_table_that_an_experiment_names_is_never_overwritten()
    {
        string table = folder.Write("lab/t.csv", "v,new_trap\n-1,7\n1,-7\n");
        string source = folder.Write("lab/e.toml", "[protocol]\ntable = \"t.csv\"");
        string? named = AsPower.LoadSource(source).TablePath;
        Assert.Contains("the source", Assert.Throws<BadInputException>(() => OutputFile.RequireWritable(table, source, named)).Message);
    }

    [Fact]
    public void A_sweeps_own_table_is_never_overwritten_but_one_of_that_name_elsewhere_is()
    {
        string table = folder.Write("sweep/sweep.csv", "");
        OutputFile.RequireWritable(table);
        folder.Write("sweep/sweep.json", "{}");
        Assert.Contains("part of a run", Assert.Throws<BadInputException>(() => OutputFile.RequireWritable(table)).Message);
    }

    public void Dispose() => folder.Dispose();
}
