using System.Runtime.CompilerServices;

namespace Demon.Physics.Kernel;

/// <summary>How the kernel asks to be compiled.</summary>
internal static class Compile
{
    /// <summary>
    /// Fully optimised at its first call, with no slow tier, and never inlined: inside a small caller it would use up the caller's
    /// budget for inlining, and every vector operation would become a call.
    /// </summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
