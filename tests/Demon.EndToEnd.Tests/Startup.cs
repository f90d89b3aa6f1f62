using System.Runtime.CompilerServices;

namespace Demon.EndToEnd.Tests;

internal static class Startup
{
    [ModuleInitializer]
    internal static void InstallScenarios() => Cli.Features.Install();
}
