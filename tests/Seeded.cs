using CsCheck;

namespace Demon.Testing;

internal static class Seeded
{
    /// <summary>Checks the same cases at every run. CsCheck's own seed fixes only the first.</summary>
    public static void Check<T>(this Gen<T> generator, int count, Action<T> assert)
    {
        var random = new PCG(1, 1);
        Assert.All(Enumerable.Range(0, count).Select(index => generator.Generate(random, null, out _)), assert);
    }
}
