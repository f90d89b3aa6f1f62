using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Serilog;

namespace Demon.Cluster.Network;

/// <summary>This node's certificate with its private key, and the one authority that it trusts. Host names play no part.</summary>
internal sealed class Credentials(X509Certificate2 own, X509Certificate2 authority)
{
    private const string Cure = "Make new keys with `demon keygen`, and copy the whole folder to every node.";
    private const int LargestFile = 1 << 16;

    public X509Certificate2 Own => own;

    /// <exception cref="SetupException">The keys are missing, damaged, mixed from two sets, or out of date.</exception>
    public static Credentials Load(string directory, ILogger log)
    {
        string root = Read(directory, ClusterKeys.AuthorityFile), node = Read(directory, ClusterKeys.CertificateFile);
        Credentials loaded;
        try
        {
            // Windows' TLS cannot use a key that came from PEM until it has been through PKCS #12.
            using var pair = X509Certificate2.CreateFromPem(node, Read(directory, ClusterKeys.KeyFile));
            loaded = new(X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), null), X509Certificate2.CreateFromPem(root));
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new SetupException($"The keys in {directory} are damaged, or come from different sets. {Cure}", error);
        }

        if (loaded.Objection(loaded.Own) is { } objection) throw new SetupException($"The certificate in {directory} {objection}. {Cure}");
        string key = Path.Combine(directory, ClusterKeys.KeyFile);
        if (!OperatingSystem.IsWindows() && IsExposed(File.GetUnixFileMode(key)))
            log.Warning("Other users can read the private key {Path:l}; restrict it with chmod 600", key);
        return loaded;
    }

    /// <summary>Why a certificate is not trusted, to complete "The certificate …"; null if it is.</summary>
    public string? Objection(X509Certificate2? certificate)
    {
        if (certificate is null) return "is missing";
        if (certificate.NotAfter < DateTime.Now) return $"expired on {certificate.NotAfter.ToUniversalTime():yyyy-MM-dd}";
        if (certificate.NotBefore > DateTime.Now) return "is not valid yet by this machine's clock";

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate) ? null : "comes from another set of keys";
    }

    // Mode 0440 is how a key is given to one service on purpose, and is what systemd's credentials have.
    private static bool IsExposed(UnixFileMode mode) =>
        mode != (UnixFileMode.UserRead | UnixFileMode.GroupRead) && (mode & (UnixFileMode.GroupRead | UnixFileMode.OtherRead)) != 0;

    private static string Read(string directory, string name)
    {
        var file = new FileInfo(Path.Combine(directory, name));
        if (!file.Exists) throw new SetupException($"The keys are missing: there is no {name} in {directory}. {Cure}");
        if (file.Length > LargestFile) throw new SetupException($"{file.FullName} is too large to be a key. {Cure}");
        try
        {
            return File.ReadAllText(file.FullName);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SetupException($"Cannot read the keys: {error.Message} They must belong to the user who runs this node.", error);
        }
    }
}
