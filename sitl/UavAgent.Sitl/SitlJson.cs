using System.Text.Json;
using System.Text.Json.Serialization;

namespace UavAgent.Sitl;

internal static class SitlJson
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };
}
