namespace Demon.Physics;

/// <summary>The check at the library's door.</summary>
internal static class Argument
{
    public static void Require(bool condition, string message)
    {
        if (!condition) throw new ArgumentException(message);
    }
}
