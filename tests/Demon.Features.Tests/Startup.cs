using System.Runtime.CompilerServices;

namespace Demon.Features.Tests;

internal static class Startup
{
    [ModuleInitializer]
    internal static void InstallScenarios() => Cli.Features.Install();
}
