namespace Demon.Experiments;

/// <summary>Something that the user typed or saved cannot be used. The message names the place, the cause and the cure.</summary>
internal class BadInputException(string message) : Exception(message);

/// <summary>A file that the program wrote is no longer as it wrote it.</summary>
internal sealed class DamagedFileException(string path, string reason)
    : BadInputException($"{path} is damaged, or was not written by demon: {reason}");
