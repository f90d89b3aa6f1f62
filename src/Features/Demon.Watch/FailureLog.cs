using System.Collections.Concurrent;
using System.Net.Sockets;
using Serilog;

namespace Demon.Watch;

/// <summary>Logs what keeps the live page from showing something. The page asks twice a second, so each reason is logged once.</summary>
internal sealed class FailureLog(ILogger log)
{
    private readonly ConcurrentDictionary<string, bool> reasons = new();

    public void Add(Exception error)
    {
        if (!reasons.TryAdd(error.Message, true)) return;
        if (error is BadInputException or IOException or UnauthorizedAccessException or SocketException)
            log.Warning("The page cannot show everything: {Reason:l}", error.Message);
        else
            log.Error("This is a fault in demon, not in your input. Please report it with these lines:\n{Error:l}", error.ToString());
    }
}
