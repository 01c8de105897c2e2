using System.Buffers;
using System.Text.Unicode;
using Microsoft.AspNetCore.StaticFiles;

namespace UavAgent.Origin;

/// <summary>A file's media type, from its extension. Text gets its charset, without which browsers garble it.</summary>
internal static class ContentTypes
{
    private const int SampleBytes = 64 << 10;

    // The framework's table lacks these, or names types that browsers no longer play.
    private static readonly FileExtensionContentTypeProvider ByExtension = new()
    {
        Mappings =
        {
            [".apk"] = "application/vnd.android.package-archive",
            [".avif"] = "image/avif",
            [".cap"] = "application/xml",
            [".csv"] = "text/csv",
            [".epub"] = "application/epub+zip",
            [".flac"] = "audio/flac",
            [".geojson"] = "application/geo+json",
            [".gpx"] = "application/gpx+xml",
            [".heic"] = "image/heic",
            [".kml"] = "application/vnd.google-earth.kml+xml",
            [".kmz"] = "application/vnd.google-earth.kmz",
            [".mkv"] = "video/x-matroska",
            [".odp"] = "application/vnd.oasis.opendocument.presentation",
            [".ods"] = "application/vnd.oasis.opendocument.spreadsheet",
            [".odt"] = "application/vnd.oasis.opendocument.text",
            [".ogg"] = "audio/ogg",
            [".opus"] = "audio/ogg",
            [".srt"] = "text/plain",
            [".vtt"] = "text/vtt",
            [".zip"] = "application/zip",
        },
    };

    public static string Of(string id, string path)
    {
        var type = ByExtension.Mappings.TryGetValue(Path.GetExtension(id), out var known) ? known : null;
        if (type?.StartsWith("text/", StringComparison.Ordinal) == false)
        {
            return type;
        }

        using var file = File.OpenHandle(path);
        var buffer = new byte[Math.Min(SampleBytes, RandomAccess.GetLength(file))];
        ReadOnlySpan<byte> sample = buffer.AsSpan(0, RandomAccess.Read(file, buffer, 0));
        var charset = sample switch
        {
            [0xFF, 0xFE, ..] => "utf-16le",
            [0xFE, 0xFF, ..] => "utf-16be",
            _ when IsUtf8(sample) => "utf-8",
            _ => null,
        };
        return (type, charset) switch
        {
            (null, "utf-8") when !sample.IsEmpty && !sample.ContainsAnyInRange((byte)0, (byte)8) => "text/plain; charset=utf-8",
            (null, _) => "application/octet-stream",

            // A page in an older encoding declares it itself, and a header would overrule that. Otherwise the browser detects it.
            (_, null) => type,
            _ => $"{type}; charset={charset}",
        };
    }

    private static bool IsUtf8(ReadOnlySpan<byte> sample) =>
        Utf8.ToUtf16(sample, new char[sample.Length], out _, out _, replaceInvalidSequences: false, sample.Length < SampleBytes)
        != OperationStatus.InvalidData;
}
