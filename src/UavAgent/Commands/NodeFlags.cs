using System.CommandLine;
using UavAgent.Configuration;
using UavAgent.Input;

namespace UavAgent.Commands;

/// <summary>
/// The flags that configure a node, for each command that acts as one. Each is short for the setting of its name.
/// </summary>
internal sealed class NodeFlags
{
    private static readonly (string Key, string Value, string Help)[] All =
    [
        ("role", "anchor|ferry", "What this node is. By default, what the fleet lists it as."),
        ("origin", "URL|DIR", "Where the library comes from, as `catalog build` made it."),
        ("data", "DIR", "Where the node keeps its cache and state. [default: ./uav-agent-data]"),
        ("capacity", "2GB", "The size of the cache; a bare number counts items. [default: 2GB]"),
        ("policy", "NAME",
            $"What to keep: {string.Join(", ", Policies.PolicyRegistry.Names)}. [default: {Policies.PolicyRegistry.Default}]"),
        ("listen", "HOST:PORT", "The public port: portal and content. [default: 0.0.0.0:8080]"),
        ("admin", "HOST:PORT", "The operator's port. [default: 127.0.0.1:8081]"),
        ("mavlink", "SOURCE|none",
            "serial:DEVICE:BAUD, udp:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT or a capture. [default: none]"),
    ];

    private readonly Option<string> _config =
        new("--config") { HelpName = "FILE", Description = "The node's JSON configuration." };
    private readonly Option<string[]> _set =
        new("--set") { HelpName = "KEY=VALUE", Description = "Any other setting, such as uplink.dailyBudget=500MB." };
    private readonly List<(string Key, Option<string> Option)> _flags;

    /// <param name="keys">The flags that the command takes; all of them if none is named.</param>
    public NodeFlags(Command command, params string[] keys)
    {
        _flags = [.. All.Where(flag => keys.Length == 0 || keys.Contains(flag.Key))
            .Select(flag => (flag.Key, new Option<string>($"--{flag.Key}") { HelpName = flag.Value, Description = flag.Help }))];
        command.Options.Add(_config);
        _flags.ForEach(flag => command.Options.Add(flag.Option));
        command.Options.Add(_set);
    }

    /// <summary>The file that the flag or the environment names, if either does.</summary>
    public string? ConfigFile(ParseResult parsed) =>
        parsed.GetValue(_config) ?? Environment.GetEnvironmentVariable(SettingsSources.ConfigVariable);

    public Settings Gather(ParseResult parsed, string? fallbackFile = null)
    {
        var given = _flags.Where(flag => parsed.GetValue(flag.Option) is not null)
            .Select(flag => (flag.Key, parsed.GetValue(flag.Option)!, flag.Option.Name));
        var settings = SettingsSources.Gather(ConfigFile(parsed) ?? fallbackFile, given, Environment.GetEnvironmentVariables());
        foreach (var assignment in parsed.GetValue(_set) ?? [])
        {
            settings.Assign(assignment);
        }

        return settings;
    }
}
