namespace Demon.Experiments.Text;

internal static class Parsing
{
    /// <summary>Turns a format error, whose message continues the name of the value, into bad input that starts with that name.</summary>
    public static T Named<T>(string name, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (FormatException error)
        {
            throw new BadInputException($"{name} {error.Message}");
        }
    }
}
