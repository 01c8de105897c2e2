using System.Globalization;
using UavAgent.Core;

namespace UavAgent.Input;

/// <summary>
/// A node's configuration or a scenario. Load it, apply overrides, read every setting from <see cref="Root"/>, then call
/// <see cref="ThrowIfInvalid"/>. There is no schema to keep in step: a key is known because a reader asked for it.
/// </summary>
internal sealed class Settings
{
    private readonly SettingNode _root;
    private readonly List<string> _problems;
    private readonly OrderedDictionary<string, List<string>> _knownKeys = new(StringComparer.OrdinalIgnoreCase);

    private Settings(SettingNode root, List<string> problems)
    {
        (_root, _problems) = (root, problems);
        Root = new SettingsSection(this, root, "");
    }

    public SettingsSection Root { get; }

    /// <summary>Whether a reader has refused a value so far. Unknown keys show only in <see cref="Problems"/>.</summary>
    public bool HasProblems => _problems.Count > 0;

    /// <summary>Every refused value, then every key that no reader has asked for.</summary>
    public IReadOnlyList<string> Problems => [.. _problems.Concat(UnknownKeys(_root, "")).Distinct()];

    public static Settings Empty() => new(new SettingNode(SettingKind.Section, new SettingSource("", null)), []);

    /// <exception cref="BadInputException">The file cannot be read, or is not JSON.</exception>
    public static Settings Load(string path) =>
        Parse(TextFile.ReadAll(path), path, Path.GetDirectoryName(Path.GetFullPath(path)));

    /// <param name="folder">What relative paths are relative to; the working folder if null.</param>
    /// <exception cref="BadInputException">The text is not JSON.</exception>
    public static Settings Parse(string text, string sourceName, string? folder = null)
    {
        List<string> problems = [];
        var root = SettingsJson.Parse(text, new SettingSource(sourceName, folder), problems);
        return root.Kind == SettingKind.Section
            ? new Settings(root, problems)
            : throw new BadInputException($"{root.Source.Place}: found {root.Describe()}. Write the settings between {{ and }}.");
    }

    /// <summary>
    /// Sets <c>anchors.capacity</c> or <c>sites[2].name</c> from a flag or a variable; the later of two wins.
    /// A value that a reader takes as a list or a section may be JSON.
    /// </summary>
    public void Override(string path, string value, string source)
    {
        var given = new SettingSource(source, null, IsOverride: true);
        var keys = path.Replace("]", "", StringComparison.Ordinal).Split(['.', '['], StringSplitOptions.TrimEntries);
        if (keys.Contains(""))
        {
            _problems.Add(
                $"{source}: {Spelling.Quote(path)} is not a setting's name. Join keys with points, as in anchors.capacity.");
            return;
        }

        var node = _root;
        for (var depth = 0; depth < keys.Length; depth++)
        {
            var isLast = depth == keys.Length - 1;
            var fresh = isLast ? OverrideValue(value, given) : new SettingNode(SettingKind.Section, given);
            if (node.Kind != SettingKind.List)
            {
                var stays = !isLast && node.Members.TryGetValue(keys[depth], out var old) && old.Kind != SettingKind.Null;
                node = stays ? node.Members[keys[depth]] : node.Members[keys[depth]] = fresh;
            }
            else if (int.TryParse(keys[depth], NumberStyles.None, CultureInfo.InvariantCulture, out var index)
                && index < node.Items.Count)
            {
                node = isLast ? node.Items[index] = fresh : node.Items[index];
            }
            else
            {
                _problems.Add(
                    $"{source}: {Spelling.Printable(path)}: {string.Join('.', keys[..depth])} is a list of {node.Items.Count}. "
                    + "Name one entry by its number, counting from 0.");
                return;
            }
        }
    }

    /// <summary>Applies <c>KEY=VALUE</c>, as <c>--set</c> takes it.</summary>
    public void Assign(string assignment, string source = "--set")
    {
        if (assignment.Split('=', 2) is [var path, var value])
        {
            Override(path, value, source);
        }
        else
        {
            _problems.Add(
                $"{source}: {Spelling.Quote(assignment)} has no value. Write it as KEY=VALUE, such as anchors.capacity=300.");
        }
    }

    /// <summary>
    /// Grafts another file on, at the top or under one key. Its values replace those of earlier files, but never an override.
    /// The other settings are used up.
    /// </summary>
    public void Merge(Settings other, string under = "")
    {
        _problems.AddRange(other._problems);
        var target = _root;
        foreach (var key in under.Split('.', StringSplitOptions.RemoveEmptyEntries))
        {
            var old = target.Members.GetValueOrDefault(key);
            if (old?.Kind != SettingKind.Section)
            {
                // The old value usually named the other file; overrides beneath it stay.
                target.Members[key] = new SettingNode(SettingKind.Section, other._root.Source);
                MergeMembers(target.Members[key], old);
            }

            target = target.Members[key];
        }

        MergeMembers(target, other._root);
    }

    /// <exception cref="BadInputException">With every one of <see cref="Problems"/>.</exception>
    public void ThrowIfInvalid()
    {
        if (Problems is { Count: > 0 } problems)
        {
            throw new BadInputException(problems);
        }
    }

    internal static string Join(string path, string key) =>
        Spelling.Printable(path.Length == 0 || key.Length == 0 ? path + key : $"{path}.{key}");

    internal void Record(SettingSource source, string path, string causeAndRemedy) =>
        _problems.Add(Message(source, path, causeAndRemedy));

    internal void Learn(string path, string key)
    {
        _knownKeys.TryAdd(path, []);
        if (!_knownKeys[path].Contains(key))
        {
            _knownKeys[path].Add(key);
        }
    }

    private static string Message(SettingSource source, string path, string text) =>
        string.Join(": ", new[] { source.Place, path, text }.Where(part => part.Length > 0));

    private static void MergeMembers(SettingNode target, SettingNode? other)
    {
        foreach (var (key, value) in other?.Members ?? [])
        {
            var old = target.Members.GetValueOrDefault(key);
            if (old?.Kind == SettingKind.Section && value.Kind == SettingKind.Section)
            {
                MergeMembers(old, value);
            }
            else if (old?.Source.IsOverride != true || value.Source.IsOverride)
            {
                target.Members[key] = value;
            }
        }
    }

    private SettingNode OverrideValue(string value, SettingSource source)
    {
        try
        {
            return value.Trim() is ['[', .., ']'] or ['{', .., '}']
                ? SettingsJson.Parse(value, source, _problems)
                : new SettingNode(SettingKind.Value, source, value);
        }
        catch (BadInputException)
        {
            // Brackets alone do not make JSON: "[old]" may be a folder's name.
            return new SettingNode(SettingKind.Value, source, value);
        }
    }

    private IEnumerable<string> UnknownKeys(SettingNode node, string path) => node.Closed
        ? []
        : node.Members
            .Where(member => member.Key != "$schema")
            .SelectMany(member => member.Value.Asked
                ? UnknownKeys(member.Value, Join(path, member.Key))
                : [Message(member.Value.Source, Join(path, member.Key), $"there is no such setting.{Advice(path, member.Key)}")])
            .Concat(node.Items.SelectMany((item, index) => UnknownKeys(item, $"{path}[{index}]")));

    private string Advice(string path, string key)
    {
        var here = _knownKeys.GetValueOrDefault(path) ?? [];
        if (Spelling.Suggest(key, here) is { Length: > 0 } suggestion && !key.Contains('.', StringComparison.Ordinal))
        {
            return suggestion;
        }

        var name = key[(key.LastIndexOf('.') + 1)..];
        var home = _knownKeys.FirstOrDefault(section => section.Value.Contains(name, StringComparer.OrdinalIgnoreCase)).Key;
        return home is "" ? $" {Spelling.Quote(name)} belongs at the top level."
            : home is not null ? $" {Spelling.Quote(name)} belongs inside \"{home}\"."
            : here.Count > 0 ? $" The settings here are {string.Join(", ", here)}."
            : " Remove it.";
    }
}
