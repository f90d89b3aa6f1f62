using System.Runtime.InteropServices;

namespace Demon.Programs.Running;

/// <summary>
/// The calls of the C library that run a program. The Process class cannot give a child a process group, by which its own children are
/// ended with it. These constants are the same on Linux and macOS.
/// </summary>
internal static unsafe partial class Posix
{
    public const short Readable = 1;
    public const short Writable = 4;
    public const int KillSignal = 9;
    public const int NoHang = 1;

    private const string Library = "libc";
    private const int Interrupted = 4;
    private const int BrokenPipeSignal = 13;

    // POSIX_SPAWN_SETPGROUP, POSIX_SPAWN_SETSIGDEF and POSIX_SPAWN_SETSIGMASK.
    private const short OwnGroupAndSignals = 2 | 4 | 8;

    // This is more than any system's opaque structures take.
    private const int StructureBytes = 1024;

    // A GNU C library before 2.29 cannot start a program in another folder.
    private static readonly bool CanChangeFolder =
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), nameof(posix_spawn_file_actions_addchdir_np), out _);

    /// <summary>Starts a program in a process group of its own, with these descriptors as its input, output and error output.</summary>
    /// <returns>0, or the number of the error.</returns>
    public static int Spawn(string[] command, string folder, string[] environment, ReadOnlySpan<int> descriptors, out int id)
    {
        byte* actions = stackalloc byte[StructureBytes];
        byte* attributes = stackalloc byte[StructureBytes];
        byte* signals = stackalloc byte[StructureBytes];
        posix_spawn_file_actions_init(actions);
        for (int target = 0; target < descriptors.Length; target++) posix_spawn_file_actions_adddup2(actions, descriptors[target], target);
        if (CanChangeFolder) posix_spawn_file_actions_addchdir_np(actions, folder);
        else command = ["/usr/bin/env", "-C", folder, .. command];

        // The runtime ignores a broken pipe, and the program must not inherit that.
        posix_spawnattr_init(attributes);
        posix_spawnattr_setflags(attributes, OwnGroupAndSignals);
        sigemptyset(signals);
        posix_spawnattr_setsigmask(attributes, signals);
        sigaddset(signals, BrokenPipeSignal);
        posix_spawnattr_setsigdefault(attributes, signals);

        int error = posix_spawn(out id, command[0], actions, attributes, [.. command, null], [.. environment, null]);
        posix_spawnattr_destroy(attributes);
        posix_spawn_file_actions_destroy(actions);
        return error;
    }

    /// <summary>A process inherits whether it ignores the ends of its children. While it does, their exit codes are thrown away.</summary>
    public static void KeepExitCodes()
    {
        const nint DefaultHandler = 0;
        const nint IgnoringHandler = 1;
        int childSignal = OperatingSystem.IsLinux() ? 17 : 20;

        // A struct sigaction begins with its handler.
        byte* action = stackalloc byte[StructureBytes];
        sigaction(childSignal, wanted: null, action);
        if (*(nint*)action == IgnoringHandler) signal(childSignal, DefaultHandler);
    }

    /// <summary>Whether the last call failed only because a signal came.</summary>
    public static bool WasInterrupted() => Marshal.GetLastPInvokeError() == Interrupted;

    [LibraryImport(Library, EntryPoint = "poll")]
    public static partial int Poll(Span<Watched> descriptors, nuint count, int milliseconds);

    [LibraryImport(Library, EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport(Library, EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport(Library, EntryPoint = "waitpid", SetLastError = true)]
    public static partial int Wait(int id, out int status, int options);

    [LibraryImport(Library, EntryPoint = "kill")]
    public static partial void Kill(int id, int signal);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int posix_spawn(out int id, string path, byte* actions, byte* attributes, string?[] words, string?[] variables);

    [LibraryImport(Library)]
    private static partial void posix_spawn_file_actions_init(byte* actions);

    [LibraryImport(Library)]
    private static partial void posix_spawn_file_actions_adddup2(byte* actions, int descriptor, int target);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void posix_spawn_file_actions_addchdir_np(byte* actions, string folder);

    [LibraryImport(Library)]
    private static partial void posix_spawn_file_actions_destroy(byte* actions);

    [LibraryImport(Library)]
    private static partial void posix_spawnattr_init(byte* attributes);

    [LibraryImport(Library)]
    private static partial void posix_spawnattr_setflags(byte* attributes, short flags);

    [LibraryImport(Library)]
    private static partial void posix_spawnattr_setsigmask(byte* attributes, byte* signals);

    [LibraryImport(Library)]
    private static partial void posix_spawnattr_setsigdefault(byte* attributes, byte* signals);

    [LibraryImport(Library)]
    private static partial void posix_spawnattr_destroy(byte* attributes);

    [LibraryImport(Library)]
    private static partial void sigemptyset(byte* signals);

    [LibraryImport(Library)]
    private static partial void sigaddset(byte* signals, int signal);

    [LibraryImport(Library)]
    private static partial void sigaction(int signal, byte* wanted, byte* present);

    [LibraryImport(Library)]
    private static partial void signal(int signal, nint handler);

    /// <summary>A struct pollfd. A negative descriptor is passed over.</summary>
    public record struct Watched(int Descriptor, short Wanted, short Found = 0);
}
