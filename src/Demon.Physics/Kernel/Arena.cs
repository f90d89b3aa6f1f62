using System.Runtime.InteropServices;

namespace Demon.Physics.Kernel;

/// <summary>Zeroed memory aligned to cache lines, which the garbage collector does not offer. It is all freed together.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int Line = 64;
    private readonly List<nint> blocks = [];

    public T* Take<T>(long count)
        where T : unmanaged
    {
        nuint bytes = (nuint)(Math.Max(1, count) * sizeof(T));
        void* block = NativeMemory.AlignedAlloc(bytes, Line);
        blocks.Add((nint)block);
        NativeMemory.Clear(block, bytes);
        return (T*)block;
    }

    public T* Rows<T>(int rows)
        where T : unmanaged => Take<T>((long)rows * Ensemble.Lanes);

    public float* Singles(ReadOnlySpan<double> values)
    {
        float* singles = Take<float>(values.Length);
        for (int i = 0; i < values.Length; i++) singles[i] = (float)values[i];
        return singles;
    }

    public void Dispose()
    {
        foreach (nint block in blocks) NativeMemory.AlignedFree((void*)block);
        blocks.Clear();
    }
}
