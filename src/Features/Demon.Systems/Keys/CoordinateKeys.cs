using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>A line of [coordinates] is NAME = { mass, friction, temperature, force, period, start }, or NAME = { flips, start }.</summary>
internal static class CoordinateKeys
{
    public const string Section = "coordinates";
    public const string Temperature = "temperature";
    public const string Force = "force";
    public const string Flips = "flips";

    public static readonly Key Any = new($"{Section}.{Key.AnyName}", "a coordinate of the system") { KeepsEmptyTable = true };

    private const string Mass = "mass";
    private const string Friction = "friction";
    private const string Period = "period";
    private const string Start = "start";

    private const double Largest = 1e9;

    /// <summary>x need not be listed, if there is no other coordinate or a formula of the system reads it.</summary>
    public static List<SystemCoordinate> Read(RawSettings settings, SiScale scale, PotentialTask task)
    {
        NamedEntry[] entries = NamedEntry.SortedIn(settings, Any);
        List<SystemCoordinate> coordinates = [.. entries.Select(entry => ReadOne(entry, entries, scale, task))];
        IEnumerable<string?> formulas = [task.Energy, .. coordinates.SelectMany(own => new[] { own.Force, own.Flips })];
        bool needsX = entries.Length == 0 || formulas.Any(formula => FormulaParser.Mentions(formula, SystemCoordinate.X));
        if (needsX && !entries.Any(entry => entry.Is(SystemCoordinate.X))) coordinates.Insert(0, new SystemCoordinate(SystemCoordinate.X));
        if (coordinates.Count <= PotentialTask.MaxCoordinates) return coordinates;
        throw entries[^1].Settings[0].Refusal($"is one coordinate too many. There may be {PotentialTask.MaxCoordinates}.");
    }

    public static Setting? Given(RawSettings settings, string name, string field) =>
        NamedEntry.AllIn(settings, Any).FirstOrDefault(entry => entry.Is(name))?.Given(field);

    public static bool GivesMass(RawSettings settings) => NamedEntry.AllIn(settings, Any).Any(entry => entry.Given(Mass) is not null);

    public static IEnumerable<(Key Key, object? Value)> Write(PotentialTask task)
    {
        foreach (SystemCoordinate own in task.IsPlain ? [] : task.Coordinates)
        {
            (Key, object?) Field(string field, object? value, string comment) => (new Key($"{Section}.{own.Name}.{field}", comment), value);
            yield return Field(Mass, own.Mass, "0 is overdamped");
            yield return Field(Friction, own.Friction, "the force against a unit of velocity");
            yield return Field(Temperature, own.IsSwitch ? null : own.Temperature ?? (object)1L, "of its bath: a formula of the controls");
            yield return Field(Force, own.Force, "beside that of the energy");
            yield return Field(Period, own.Period, "the dynamics repeat over this length");
            yield return Field(Flips, own.Flips, "a switch between -1 and 1, which flips at this rate");
            yield return Field(Start, own.Start, "every trajectory starts here");
        }
    }

    private static SystemCoordinate ReadOne(NamedEntry entry, NamedEntry[] all, SiScale scale, PotentialTask task)
    {
        entry.RequireFreeName(
            "a coordinate", [.. FormulaParser.ReservedNames.Except([SystemCoordinate.X]), .. all.Select(own => $"v_{own.Name}")]);
        entry.RequireFields(Mass, Friction, Temperature, Force, Period, Start, Flips);
        if (entry.Given() is { Value: not InlineTable } whole)
            throw whole.Refusal($"takes fields, as in {entry.Name} = {{ friction = 2 }} or {entry.Name} = {{}}.");
        if (entry.Given() is { Value: InlineTable { Count: > 0 } table } atOnce)
            throw atOnce.Refusal($"takes one field at a time here, as in {atOnce.Key.Name}.{table.Keys.First()}=VALUE.");

        string? Formula(string field) => entry.Given(field) is { } given ? NamedEntry.FormulaOf(given) : null;
        var coordinate = new SystemCoordinate(entry.Is(SystemCoordinate.X) ? SystemCoordinate.X : entry.Name)
        {
            Mass = entry.Given(Mass)?.Number(new Limits(0, Largest)),
            Friction = entry.Given(Friction)?.Number(new Limits(0, Largest)),
            Temperature = Formula(Temperature) is not "1" and var temperature ? temperature : null,
            Force = Formula(Force),
            Period = entry.Given(Period)?.Reduced(Dimension.Length, scale, new Limits(1e-6, 1e5)),
            Start = entry.Given(Start)?.Reduced(Dimension.Length, scale, new Limits(-1e5, 1e5)),
            Flips = Formula(Flips),
        };
        if (coordinate.IsSwitch) CheckSwitch(entry, coordinate);
        else if (task.MassOf(coordinate) == 0 && coordinate.Friction == 0)
            throw entry.Given(Friction)!.Refusal("must be above 0 for a coordinate without mass.");
        return coordinate;
    }

    private static void CheckSwitch(NamedEntry entry, SystemCoordinate coordinate)
    {
        if (new[] { Mass, Friction, Temperature, Force, Period }.Select(entry.Given).FirstOrDefault(given => given is not null) is { } idle)
            throw idle.Refusal($"has no meaning for a switch, which {entry.Name} is since it flips. Remove one of the two.");
        if (coordinate.Start is not (null or 1 or -1)) throw entry.Given(Start)!.Refusal("must be -1 or 1, since that is a switch.");
    }
}
