using System.Text.Json;
using UavAgent.Core.Library;
using UavAgent.Input;

namespace UavAgent.Origin;

/// <summary>
/// Reads a catalog in one pass, allocating little but what the catalog keeps; items share their traits, and the strings in them.
/// Unknown members are skipped, so a later release may add some without a new format.
/// </summary>
internal ref struct CatalogParser
{
    public const string NotACatalog = "This is not a catalog. An origin is the folder that `uav-agent catalog build` wrote.";

    private readonly HashSet<string> _shared = new(StringComparer.Ordinal);
    private readonly HashSet<ItemTraits> _traits = [];

    // An escaped character takes up to six.
    private readonly char[] _text = new char[6 * CatalogRules.MaxIdLength];
    private Utf8JsonReader _json;

    private CatalogParser(ReadOnlySpan<byte> document) => _json = new Utf8JsonReader(document);

    public static Catalog Parse(ReadOnlySpan<byte> document)
    {
        var version = ReadHead(document) switch
        {
            ( > CatalogDocument.Format and var format, _) => throw new InvalidDataException(
                $"The catalog has format {format}, and this release reads format {CatalogDocument.Format}. Update uav-agent."),
            (CatalogDocument.Format, { } number and > 0 and <= CatalogRules.MaxVersion) => number,
            _ => throw new InvalidDataException(NotACatalog),
        };
        var parser = new CatalogParser(document);
        try
        {
            return parser.ReadCatalog(new CatalogStamp(version, ContentHash.Of(document), document.Length));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException(
                $"The catalog is malformed or cut short, near byte {parser._json.BytesConsumed}.", error);
        }
    }

    /// <summary>Finds the format and the version in a document or in its start.</summary>
    public static (long? Format, long? Version) ReadHead(ReadOnlySpan<byte> head)
    {
        var json = new Utf8JsonReader(head, isFinalBlock: false, state: default);
        long? format = null, version = null;
        try
        {
            while ((format is null || version is null) && json.Read())
            {
                if (json is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName })
                {
                    format = json.ValueTextEquals("format"u8) && json.Read() ? json.GetInt64() : format;
                    version = json.TokenType == JsonTokenType.PropertyName && json.ValueTextEquals("version"u8) && json.Read()
                        ? json.GetInt64()
                        : version;
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return (format, null);
        }

        return (format, format is null ? null : version);
    }

    public static CatalogItem Checked(CatalogItem item) => CatalogRules.FaultOf(item) is { } fault
        ? throw new InvalidDataException($"The catalog's item {Spelling.Quote(item.Id)} is not valid: {fault}.")
        : item;

    private Catalog ReadCatalog(CatalogStamp stamp)
    {
        List<CatalogItem>? items = null;
        List<string> revoked = [];
        DateTimeOffset published = default;
        Expect(JsonTokenType.StartObject);
        while (NextBefore(JsonTokenType.EndObject))
        {
            switch (Text())
            {
                case "published":
                    published = NextTime();
                    break;
                case "revoked":
                    ReadRevoked(revoked);
                    break;
                case "items":
                    ReadItems(items ??= []);
                    break;
                default:
                    _json.Skip();
                    break;
            }
        }

        // Throws if anything follows the document.
        _json.Read();
        return items is null
            ? throw new InvalidDataException(NotACatalog)
            : new Catalog(stamp, items) { Published = published, Revoked = revoked };
    }

    private void ReadRevoked(List<string> revoked)
    {
        Expect(JsonTokenType.StartArray);
        while (NextBefore(JsonTokenType.EndArray))
        {
            revoked.Add(Text().ToString());
            if (revoked.Count > CatalogRules.MaxRevoked || !CatalogRules.IsSerial(revoked[^1]))
            {
                throw new InvalidDataException(
                    $"The catalog may revoke up to {CatalogRules.MaxRevoked} serial numbers, in upper-case hex.");
            }
        }
    }

    private void ReadItems(List<CatalogItem> items)
    {
        Expect(JsonTokenType.StartArray);
        while (NextBefore(JsonTokenType.EndArray))
        {
            items.Add(items.Count < Catalog.MaxItems
                ? Checked(ReadItem(items.Count + 1))
                : throw new InvalidDataException($"The catalog lists more than {Catalog.MaxItems} items."));
        }
    }

    private CatalogItem ReadItem(int number)
    {
        string? id = null, title = null;
        string category = "", type = ItemTraits.Default.ContentType;
        ContentHash? hash = null;
        long? bytes = null;
        TimeSpan? tad = null;
        DateTimeOffset? published = null, expires = null;
        var pinned = false;
        var isObject = _json.TokenType == JsonTokenType.StartObject;
        while (isObject && NextBefore(JsonTokenType.EndObject))
        {
            switch (Text())
            {
                case "id":
                    id = NextText().ToString();
                    break;
                case "sha256":
                    hash = ContentHash.TryParse(NextText(), out var parsed) ? parsed : throw new FormatException();
                    break;
                case "bytes":
                    Expect(JsonTokenType.Number);
                    bytes = _json.GetInt64();
                    break;
                case "type":
                    type = Shared(NextText());
                    break;
                case "title":
                    title = NextText().ToString();
                    break;
                case "category":
                    category = Shared(NextText());
                    break;
                case "published":
                    published = NextTime();
                    break;
                case "expires":
                    expires = NextTime();
                    break;
                case "tad":
                    Expect(JsonTokenType.Number);
                    tad = Quantity.Duration(_json.GetDouble()) ?? throw new FormatException();
                    break;
                case "pinned":
                    pinned = _json.Read() && _json.GetBoolean();
                    break;
                default:
                    _json.Skip();
                    break;
            }
        }

        return id is null || hash is null || bytes is null
            ? throw new InvalidDataException($"Item {number} of the catalog lacks its id, sha256 or bytes.")
            : new CatalogItem(id, hash.Value, bytes.Value)
            {
                Title = title is null || title == id ? id : title,
                Traits = Shared(new ItemTraits(category, type, tad, pinned, published ?? default, expires)),
            };
    }

    private bool NextBefore(JsonTokenType end) => _json.Read() && _json.TokenType != end;

    private void Expect(JsonTokenType type)
    {
        if (!_json.Read() || _json.TokenType != type)
        {
            throw new FormatException();
        }
    }

    /// <summary>Valid until the next text is read.</summary>
    private readonly ReadOnlySpan<char> Text() =>
        _json.ValueSpan.Length <= _text.Length ? _text.AsSpan(0, _json.CopyString(_text)) : throw new FormatException();

    private ReadOnlySpan<char> NextText()
    {
        Expect(JsonTokenType.String);
        return Text();
    }

    private DateTimeOffset NextTime()
    {
        Expect(JsonTokenType.String);
        return _json.GetDateTimeOffset();
    }

    private readonly ItemTraits Shared(ItemTraits traits)
    {
        if (!_traits.TryGetValue(traits, out var known))
        {
            _traits.Add(known = traits);
        }

        return known;
    }

    private readonly string Shared(ReadOnlySpan<char> text)
    {
        if (!_shared.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var known))
        {
            _shared.Add(known = text.ToString());
        }

        return known;
    }
}
