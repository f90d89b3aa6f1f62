using System.Runtime.InteropServices;

namespace Demon.Cluster.Hosting;

/// <summary>What .NET's cryptography needs from a Linux system. A local run can do without it.</summary>
internal static class Cryptography
{
    private static readonly string[] OpenSslVersions = ["3", "4", "1.1", "1.0.2", "1.0.0", "10"];

    public static bool IsAvailable()
    {
        if (!OperatingSystem.IsLinux()) return true;
        string? chosen = Environment.GetEnvironmentVariable("DOTNET_OPENSSL_VERSION_OVERRIDE");
        return OpenSslVersions.Prepend(chosen).Any(version => version is not null && NativeLibrary.TryLoad($"libssl.so.{version}", out _));
    }

    /// <summary>
    /// Call this before the first use of keys or of Akka.Cluster, which hashes the names of its members with MD5 even without TLS.
    /// </summary>
    /// <exception cref="SetupException">OpenSSL is missing. The runtime would abort the process, without an exception.</exception>
    public static void Prepare()
    {
        if (!OperatingSystem.IsLinux()) return;
        if (!IsAvailable())
        {
            throw new SetupException(
                "This machine has no OpenSSL library (libssl), which keys and clusters need, even without TLS. Install it (libssl3 or " +
                "openssl-libs), or add its folder to LD_LIBRARY_PATH. A run on one machine, without --listen, does not need it.");
        }

        // Checking a certificate looks for lists in the home folder. It copes with a folder that is not there, but not with no name.
        if (HasNoHome()) Environment.SetEnvironmentVariable("HOME", "/nonexistent");
    }

    private static bool HasNoHome() =>
        string.IsNullOrEmpty(Environment.GetEnvironmentVariable("HOME"))
        && Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify) is "" or "/";
}
