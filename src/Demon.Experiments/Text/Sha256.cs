using System.Buffers.Binary;
using static System.Numerics.BitOperations;

namespace Demon.Experiments.Text;

/// <summary>
/// SHA-256 as FIPS 180-4 defines it, for naming experiments. On Linux .NET's own ends the process where OpenSSL is missing, as it is on
/// some compute nodes.
/// </summary>
internal static class Sha256
{
    private const int BlockBytes = 64;

    private static ReadOnlySpan<uint> InitialHash =>
    [
        0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19,
    ];

    private static ReadOnlySpan<uint> RoundConstants =>
    [
        0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
        0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
        0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
        0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
        0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
        0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
        0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
        0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2,
    ];

    public static byte[] Of(ReadOnlySpan<byte> message)
    {
        // Section 5.1.1: a one bit, zeros, and the length in bits fill the last block.
        int blocks = (message.Length + sizeof(ulong)) / BlockBytes + 1;
        byte[] padded = new byte[blocks * BlockBytes];
        message.CopyTo(padded);
        padded[message.Length] = 0x80;
        BinaryPrimitives.WriteUInt64BigEndian(padded.AsSpan(^sizeof(ulong)), 8 * (ulong)message.Length);

        uint[] hash = [.. InitialHash];
        for (int block = 0; block < blocks; block++) AddBlock(hash, padded.AsSpan(block * BlockBytes, BlockBytes));

        byte[] digest = new byte[hash.Length * sizeof(uint)];
        for (int i = 0; i < hash.Length; i++) BinaryPrimitives.WriteUInt32BigEndian(digest.AsSpan(i * sizeof(uint)), hash[i]);
        return digest;
    }

    /// <summary>Section 6.2.2, with its names.</summary>
    private static void AddBlock(uint[] hash, ReadOnlySpan<byte> block)
    {
        uint[] w = new uint[RoundConstants.Length];
        for (int t = 0; t < 16; t++) w[t] = BinaryPrimitives.ReadUInt32BigEndian(block[(t * sizeof(uint))..]);
        for (int t = 16; t < w.Length; t++)
        {
            uint sigma0 = RotateRight(w[t - 15], 7) ^ RotateRight(w[t - 15], 18) ^ (w[t - 15] >> 3);
            uint sigma1 = RotateRight(w[t - 2], 17) ^ RotateRight(w[t - 2], 19) ^ (w[t - 2] >> 10);
            w[t] = sigma1 + w[t - 7] + sigma0 + w[t - 16];
        }

        (uint a, uint b, uint c, uint d, uint e, uint f, uint g, uint h) =
            (hash[0], hash[1], hash[2], hash[3], hash[4], hash[5], hash[6], hash[7]);
        for (int t = 0; t < w.Length; t++)
        {
            uint choice = (e & f) ^ (~e & g);
            uint majority = (a & b) ^ (a & c) ^ (b & c);
            uint t1 = h + (RotateRight(e, 6) ^ RotateRight(e, 11) ^ RotateRight(e, 25)) + choice + RoundConstants[t] + w[t];
            uint t2 = (RotateRight(a, 2) ^ RotateRight(a, 13) ^ RotateRight(a, 22)) + majority;
            (a, b, c, d, e, f, g, h) = (t1 + t2, a, b, c, d + t1, e, f, g);
        }

        ReadOnlySpan<uint> working = [a, b, c, d, e, f, g, h];
        for (int i = 0; i < hash.Length; i++) hash[i] += working[i];
    }
}
