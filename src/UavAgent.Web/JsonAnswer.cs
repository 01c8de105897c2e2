using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Microsoft.AspNetCore.Http;

namespace UavAgent.Web;

/// <summary>Sends one JSON object, which no cache keeps and no browser takes for a page.</summary>
internal static class JsonAnswer
{
    private static readonly JsonWriterOptions Readable = new() { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    public static Task SendAsync(
        HttpContext context, int status, Action<Utf8JsonWriter> members, string type = "application/json")
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Readable))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        buffer.Write("\n"u8);
        return context.SendFreshAsync(status, type, buffer.WrittenMemory);
    }
}
