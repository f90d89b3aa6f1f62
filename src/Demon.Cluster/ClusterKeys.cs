using System.Security.AccessControl;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Security.Principal;
using System.Text;
using Demon.Cluster.Hosting;

namespace Demon.Cluster;

/// <summary>Makes the certificates with which the nodes of one cluster recognise each other.</summary>
public static class ClusterKeys
{
    internal const string AuthorityFile = "authority.crt", CertificateFile = "node.crt", KeyFile = "node.key";
    internal const int DefaultDays = 3650, MostDays = 36_500;

    /// <summary>
    /// Writes a new authority's certificate, and a certificate and private key for the nodes. Copy the folder to every node. The
    /// authority's own key is thrown away, so nobody can add a certificate later.
    /// </summary>
    /// <param name="directory">Created if need be. Existing keys are never overwritten.</param>
    /// <param name="days">How long the keys are valid, from 1 to 36,500.</param>
    /// <exception cref="SetupException">The folder holds keys already or cannot be written, or the days are out of range.</exception>
    public static void Generate(string directory, int days = DefaultDays)
    {
        if (days is < 1 or > MostDays) throw new SetupException($"The keys must be valid for 1 to {MostDays} days, not {days}.");

        // A day back, for nodes whose clocks are behind.
        Generate(directory, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(days));
    }

    internal static void Generate(string directory, DateTimeOffset from, DateTimeOffset until)
    {
        if (string.IsNullOrWhiteSpace(directory)) throw new SetupException("Name a folder for the keys.");
        if (new[] { AuthorityFile, CertificateFile, KeyFile }.Any(name => File.Exists(Path.Combine(directory, name))))
            throw new SetupException($"{directory} holds keys already. Choose another folder, or delete them first.");

        Cryptography.Prepare();
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), nodeKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var root = new CertificateRequest($"CN=Demon.Cluster authority {Guid.NewGuid():N}", authorityKey, HashAlgorithmName.SHA256);
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        root.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using X509Certificate2 authority = root.CreateSelfSigned(from, until);

        var leaf = new CertificateRequest("CN=Demon.Cluster node", nodeKey, HashAlgorithmName.SHA256);
        Oid serverAuthentication = new("1.3.6.1.5.5.7.3.1"), clientAuthentication = new("1.3.6.1.5.5.7.3.2");
        leaf.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        leaf.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        leaf.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([serverAuthentication, clientAuthentication], critical: false));
        using X509Certificate2 node = leaf.Create(authority, from, until, [1, .. RandomNumberGenerator.GetBytes(15)]);

        try
        {
            Directory.CreateDirectory(directory);
            using (FileStream secret = CreatePrivate(Path.Combine(directory, KeyFile)))
                secret.Write(Encoding.ASCII.GetBytes(nodeKey.ExportPkcs8PrivateKeyPem() + '\n'));
            File.WriteAllText(Path.Combine(directory, CertificateFile), node.ExportCertificatePem() + '\n');
            File.WriteAllText(Path.Combine(directory, AuthorityFile), authority.ExportCertificatePem() + '\n');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SetupException($"Cannot write keys in {directory}: {error.Message}", error);
        }
    }

    // Private from its first moment: tightening the permissions afterwards would leave a gap.
    private static FileStream CreatePrivate(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            return new FileStream(
                path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = OwnerOnly });
        }

        using var owner = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new FileSystemAccessRule(owner.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(FileMode.CreateNew, FileSystemRights.Write, FileShare.None, 4096, FileOptions.None, security);
    }
}
