namespace UavAgent.Input;

internal enum SettingKind
{
    /// <summary>JSON's null, which stands for "not set".</summary>
    Null,

    /// <summary>A string, a number or a switch, held as its text: the reader that asks for it decides the type.</summary>
    Value,
    Section,
    List,
}

/// <summary>Where a setting was given.</summary>
/// <param name="Place">For messages: "agent.json line 7" or "--set".</param>
/// <param name="Folder">What a relative path is relative to; null for the working folder.</param>
internal sealed record SettingSource(string Place, string? Folder, bool IsOverride = false);

/// <summary>One value in the tree of settings.</summary>
internal sealed class SettingNode(SettingKind kind, SettingSource source, string text = "")
{
    public SettingKind Kind { get; } = kind;

    public SettingSource Source { get; } = source;

    public string Text { get; } = text;

    public OrderedDictionary<string, SettingNode> Members { get; } = new(StringComparer.OrdinalIgnoreCase);

    public List<SettingNode> Items { get; } = [];

    /// <summary>A reader asked for it, so its key is a known one.</summary>
    public bool Asked { get; set; }

    /// <summary>It was refused or set aside as a whole, so nothing inside it needs a message.</summary>
    public bool Closed { get; set; }

    public string Describe() => Kind switch
    {
        SettingKind.Value => Spelling.Quote(Text),
        SettingKind.Section => "a section in { }",
        SettingKind.List => "a list in [ ]",
        _ => "null",
    };
}
