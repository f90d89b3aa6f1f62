using Demon.Experiments.Text;

namespace Demon.Experiments.Settings;

/// <summary>A key of the experiment file.</summary>
/// <param name="Name">With its section: "feedback.delay".</param>
/// <param name="Comment">What a written file says beside it.</param>
/// <param name="Example">The value shown, commented out, where a written file has none.</param>
internal sealed record Key(string Name, string Comment, string? Example = null)
{
    private static readonly List<Key> Known = [];

    public static readonly Key Format = Add("format", "version of this file's format");
    public static readonly Key Seed = Add("seed", "all randomness derives from it");
    public static readonly Key Quality = Add("oscillator.quality", "Q");
    public static readonly Key Frequency = Add("oscillator.frequency", "of the resonance; lets times carry SI units", "\"1.09 kHz\"");
    public static readonly Key Temperature = Add("oscillator.temperature", "of the bath", "\"295 K\"");
    public static readonly Key Stiffness = Add("oscillator.stiffness", "with the temperature, lets lengths carry SI units", "\"4 mN/m\"");
    public static readonly Key Interval = Add("feedback.interval", "t_f, in t_r = Q/omega0; or \"28 us\"");
    public static readonly Key Delay = Add("feedback.delay", "age of a reading when it is used, in intervals; or \"5 us\"");
    public static readonly Key PositionNoise = Add("feedback.position_noise", "standard deviation of a reading, in sigma; or \"10 pm\"");
    public static readonly Key VelocityNoise = Add("feedback.velocity_noise", "in sigma omega0; or \"0.1 um/s\"");
    public static readonly Key Travel = Add("feedback.travel", "largest |x0|, in sigma; or \"3 nm\"");
    public static readonly Key Gain = Add("feedback.gain", "multiplies the readings of x and v");
    public static readonly Key Kind = Add("protocol.kind", "network, threshold, linear, table");
    public static readonly Key Inputs = Add("protocol.inputs", "x, v, trap (x0 before the move), and older ones: x[-1], v[-2] ...");
    public static readonly Key Hidden = Add("protocol.hidden", "units in each hidden layer");
    public static readonly Key Bias = Add("protocol.bias", "whether units have biases");
    public static readonly Key LayerNorm = Add("protocol.layer_norm", "normalise each layer before its tanh");
    public static readonly Key Symmetric = Add("protocol.symmetric", "f(-u) = -f(u)");
    public static readonly Key LinearPath = Add("protocol.linear_path", "add a linear term around the network");
    public static readonly Key Table = Add("protocol.table", "for kind = \"table\"", "\"file.csv\"");
    public static readonly Key Axes = Add("protocol.axes", "a table's grid points along each input");
    public static readonly Key Parameters = Add("protocol.parameters", "what evaluate uses and train starts from", "[...]");
    public static readonly Key Integrator = Add("simulation.integrator", "exact, euler");
    public static readonly Key Substeps = Add("simulation.substeps", "Euler steps in one interval");
    public static readonly Key Events = Add("simulation.events", "feedback events measured by evaluate and by a run's validation");
    public static readonly Key BurnIn = Add("simulation.burn_in", "intervals discarded from each trajectory, or \"auto\"");
    public static readonly Key Algorithm = Add("search.algorithm", "cma-es, ga");
    public static readonly Key Population = Add("search.population", "genomes in a generation");
    public static readonly Key Parents = Add("search.parents", "survivors of a generation, for ga");
    public static readonly Key Mutation = Add("search.mutation", "standard deviation of the first mutations");
    public static readonly Key Adapt = Add("search.adapt", "whether ga evolves its mutation scale");
    public static readonly Key Generations = Add("search.generations", "resume can raise it later");
    public static readonly Key SearchEvents = Add("search.events", "feedback events measured for each genome, burn-in apart");
    public static readonly Key MaxEvents =
        Add("search.max_events", "what events may grow to as noise demands; \"auto\", or 0 for no growth");
    public static readonly Key Fitness = Add("search.fitness", "heat, work: the estimator of mean power");
    public static readonly Key Excursion = Add("search.excursion", "rms x, in sigma, that costs a score 1% of what it lacks of 1");

    /// <summary>In the order of a written file.</summary>
    public static IReadOnlyList<Key> All => Known;

    /// <summary>Empty for the keys above the first section.</summary>
    public string Section => Name[..Math.Max(0, Name.IndexOf('.'))];

    public string Leaf => Name[(Name.IndexOf('.') + 1)..];

    /// <summary>The key of that name, in any letter case and with hyphens for underscores.</summary>
    public static Key Find(string name, string origin)
    {
        string plain = Plain(name);
        return Known.Find(key => key.Name == plain)
            ?? throw new BadInputException($"{origin}: unknown key {Spelling.Excerpt(name)}. {Suggest(plain)}");
    }

    public static void RequireSection(string name, string origin)
    {
        string[] sections = [.. Known.Select(key => key.Section).Distinct().Except([""])];
        if (!sections.Contains(Plain(name)))
            throw new BadInputException($"{origin}: unknown section [{Spelling.Excerpt(name)}]. {Spelling.Suggest(name, sections)}");
    }

    private static string Plain(string name) => name.Trim().ToLowerInvariant().Replace('-', '_').Replace(' ', '_');

    private static string Suggest(string name)
    {
        string section = name[..Math.Max(0, name.LastIndexOf('.'))], leaf = name[(name.LastIndexOf('.') + 1)..];
        section = Spelling.Nearest(section, Known.Select(key => key.Section).Except([""])) ?? section;
        Key[] neighbours = [.. Known.Where(key => key.Section == section)];
        string? Nearest(IEnumerable<Key> keys) => Spelling.Nearest(leaf, keys.Select(key => key.Leaf));
        string? meant = Known.Exists(key => key.Leaf == leaf) ? leaf : Nearest(neighbours) ?? Nearest(Known);
        IEnumerable<Key> matches = (neighbours.Any(key => key.Leaf == meant) ? neighbours : Known.AsEnumerable())
            .Where(key => key.Leaf == meant);
        return meant is not null ? $"Did you mean {string.Join(" or ", matches.Select(key => key.Name))}?"
            : section != "" && neighbours.Length > 0 ? $"[{section}] has {string.Join(", ", neighbours.Select(key => key.Leaf))}."
            : "`demon init` prints the keys.";
    }

    private static Key Add(string name, string comment, string? example = null)
    {
        Known.Add(new Key(name, comment, example));
        return Known[^1];
    }
}
