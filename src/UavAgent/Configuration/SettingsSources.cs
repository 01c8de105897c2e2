using System.Collections;
using UavAgent.Input;

namespace UavAgent.Configuration;

/// <summary>Lays a node's settings together: flags override environment variables, which override the file.</summary>
internal static class SettingsSources
{
    public const string ConfigVariable = Prefix + "CONFIG";

    private const string Prefix = "UAV_AGENT_";

    /// <param name="flags">Each is a key, its value and the flag that gave it.</param>
    /// <param name="environment">UAV_AGENT_PEERS__SILENCE_SECONDS sets <c>peers.silenceSeconds</c>.</param>
    public static Settings Gather(
        string? file, IEnumerable<(string Key, string Value, string Flag)> flags, IDictionary environment)
    {
        var path = file ?? environment[ConfigVariable] as string;
        var settings = string.IsNullOrEmpty(path) ? Settings.Empty() : Settings.Load(path);
        foreach (var name in environment.Keys.OfType<string>().Order(StringComparer.Ordinal))
        {
            if (name.StartsWith(Prefix, StringComparison.Ordinal) && name != ConfigVariable
                && environment[name] is string { Length: > 0 } value)
            {
                settings.Override(KeyOf(name), value, name);
            }
        }

        foreach (var (key, value, flag) in flags)
        {
            settings.Override(key, value, flag);
        }

        return settings;
    }

    private static string KeyOf(string variable) =>
        variable[Prefix.Length..]
            .Replace("__", ".", StringComparison.Ordinal).Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();
}
