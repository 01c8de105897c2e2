using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace UavAgent.Mavlink.Frames;

/// <summary>The 32-byte secret of MAVLink 2 signing. It has no way to be printed.</summary>
internal sealed class SigningKey
{
    public const int Length = 32;

    private readonly byte[] _secret;

    public SigningKey(ReadOnlySpan<byte> secret)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(secret.Length, Length);
        _secret = secret.ToArray();
    }

    /// <summary>Reads 64 hexadecimal digits, or else a passphrase, which is hashed as ground stations hash it.</summary>
    public static bool TryParse(string text, [NotNullWhen(true)] out SigningKey? key)
    {
        text = text.Trim();
        var isHex = text.Length == 2 * Length && text.All(char.IsAsciiHexDigit);
        key = text.Length == 0 ? null : new(isHex ? Convert.FromHexString(text) : SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        return key is not null;
    }

    public byte[] Hash(ReadOnlySpan<byte> signed) => SHA256.HashData([.. _secret, .. signed]);
}
