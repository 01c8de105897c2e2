using System.Buffers;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using UavAgent.Core;
using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <summary>
/// A catalog as one JSON document, which travels unchanged from the origin through any number of ferries.
/// A signed one starts with <c>{"signature":"BASE64",</c> and the signature covers every byte after that comma, so nothing
/// needs to be made canonical and nothing is parsed before it is verified. The format and version come next, within the first
/// <see cref="HeadBytes"/>, so that a node can tell from one short range whether to pay for the rest.
/// </summary>
internal static class CatalogDocument
{
    public const int Format = 1;
    public const int HeadBytes = 256;

    private const int SignatureBytes = 64;
    private const int SignatureChars = 88;

    // The document is data and never part of a page; escaping other scripts would triple their size on the uplink.
    private static readonly JsonWriterOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static ReadOnlySpan<byte> SignatureOpens => "{\"signature\":\""u8;

    private static ReadOnlySpan<byte> SignatureCloses => "\","u8;

    /// <summary>Of the catalog's stamp, only the version is used.</summary>
    /// <exception cref="InvalidDataException">The catalog breaks one of <see cref="CatalogRules"/>, or is too large.</exception>
    public static byte[] Write(Catalog catalog, ECDsa? signingKey = null)
    {
        if (catalog.Stamp.Version is < 1 or > CatalogRules.MaxVersion
            || catalog.Revoked.Count > CatalogRules.MaxRevoked
            || !catalog.Revoked.All(CatalogRules.IsSerial))
        {
            throw new InvalidDataException("The catalog's version or its list of revoked certificates is out of range.");
        }

        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Compact))
        {
            WriteCatalog(json, catalog);
        }

        var document = signingKey is null ? buffer.WrittenSpan.ToArray() : Sign(buffer.WrittenSpan[1..], signingKey);
        CheckSize(document.Length);
        return document;
    }

    /// <param name="trustedKey">If given, only a catalog that it signed is accepted.</param>
    /// <exception cref="InvalidDataException">With the cause: malformed, of a newer format, unsigned or forged.</exception>
    public static Catalog Parse(ReadOnlySpan<byte> document, ECDsa? trustedKey)
    {
        CheckSize(document.Length);
        if (trustedKey is not null && !IsSignedBy(document, trustedKey))
        {
            throw new InvalidDataException(
                IsSigned(document) ? "The catalog was changed after it was signed, or signed with another fleet's key."
                : VersionOf(document) is null ? CatalogParser.NotACatalog
                : "The catalog is not signed. Build it with --key and this fleet's catalog key.");
        }

        return CatalogParser.Parse(document);
    }

    /// <summary>The version that the start of a document claims, unverified; null if it is not the start of a catalog.</summary>
    public static long? VersionOf(ReadOnlySpan<byte> head) => CatalogParser.ReadHead(head).Version;

    public static bool IsSigned(ReadOnlySpan<byte> document) => document.StartsWith(SignatureOpens);

    public static bool IsSignedBy(ReadOnlySpan<byte> document, ECDsa key)
    {
        var rest = IsSigned(document) ? document[SignatureOpens.Length..] : [];
        Span<byte> signature = stackalloc byte[SignatureBytes];
        if (rest.Length < SignatureChars
            || !rest[SignatureChars..].StartsWith(SignatureCloses)
            || Base64.DecodeFromUtf8(rest[..SignatureChars], signature, out _, out _) != OperationStatus.Done)
        {
            return false;
        }

        var digest = SHA256.HashData(rest[(SignatureChars + SignatureCloses.Length)..]);

        // The uplink and a contact may both bring a catalog, and a key is not safe for concurrent use.
        lock (key)
        {
            return key.VerifyHash(digest, signature);
        }
    }

    private static byte[] Sign(ReadOnlySpan<byte> members, ECDsa key)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(key.KeySize, 256);
        var signature = Encoding.ASCII.GetBytes(Convert.ToBase64String(key.SignData(members, HashAlgorithmName.SHA256)));
        return [.. SignatureOpens, .. signature, .. SignatureCloses, .. members];
    }

    private static void CheckSize(long bytes)
    {
        if (bytes > CatalogStamp.MaxBytes)
        {
            throw new InvalidDataException($"The catalog is larger than {ByteSize.Format(CatalogStamp.MaxBytes)}.");
        }
    }

    private static void WriteCatalog(Utf8JsonWriter json, Catalog catalog)
    {
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteNumber("version", catalog.Stamp.Version);
        json.WriteString("published", catalog.Published.UtcDateTime);
        json.WriteStartArray("revoked");
        foreach (var serial in catalog.Revoked)
        {
            json.WriteStringValue(serial);
        }

        json.WriteEndArray();
        json.WriteStartArray("items");
        foreach (var item in catalog.Items)
        {
            WriteItem(json, CatalogParser.Checked(item));
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteItem(Utf8JsonWriter json, CatalogItem item)
    {
        json.WriteStartObject();
        json.WriteString("id", item.Id);
        json.WriteString("sha256", item.Hash.ToString());
        json.WriteNumber("bytes", item.Bytes);
        json.WriteString("type", item.ContentType);
        json.WriteString("title", item.Title);
        json.WriteString("category", item.Category);
        json.WriteString("published", item.Published.UtcDateTime);
        if (item.Tad is { } tad)
        {
            json.WriteNumber("tad", tad.TotalSeconds);
        }

        if (item.Pinned)
        {
            json.WriteBoolean("pinned", true);
        }

        if (item.Expires is { } expires)
        {
            json.WriteString("expires", expires.UtcDateTime);
        }

        json.WriteEndObject();
    }
}
