using Demon.Experiments;

namespace Demon.Features.Tests;

internal static class Refusal
{
    /// <summary>Asserts that the input is refused, with a message that holds each of the parts.</summary>
    public static void Says(Func<object?> read, params string[] parts)
    {
        string message = Assert.ThrowsAny<BadInputException>(read).Message;
        foreach (string part in parts) Assert.True(message.Contains(part, StringComparison.Ordinal), $"\"{part}\" is not in: {message}");
    }
}
