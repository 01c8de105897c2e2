using UavAgent.Core;

namespace UavAgent.Input;

/// <summary>
/// Typed readers for one JSON object. None throws: a bad value is recorded with its place, cause and remedy, and the fallback
/// is returned, so that one run reports every mistake. Keys ignore case, and null means "not set".
/// </summary>
internal sealed class SettingsSection(Settings owner, SettingNode node, string path)
{
    private delegate bool Parser<T>(string text, out T value);

    /// <summary>The dotted path of this section, for messages.</summary>
    public string Name => path;

    /// <summary>The keys that are present, as they were spelt. Listing them does not make them known.</summary>
    public IReadOnlyList<string> Keys => [.. node.Members.Keys];

    public bool Has(string key) => Find(key) is not null;

    public bool IsSection(string key) => Find(key)?.Kind == SettingKind.Section;

    public bool IsList(string key) => Find(key)?.Kind == SettingKind.List;

    /// <summary>Empty when absent.</summary>
    public SettingsSection Section(string key)
    {
        var found = Find(key, SettingKind.Section, "Write a section, with its settings between { and }.");
        return new SettingsSection(owner, found ?? new SettingNode(SettingKind.Section, node.Source), Settings.Join(path, key));
    }

    /// <summary>A list of sections; empty when absent.</summary>
    public IReadOnlyList<SettingsSection> Sections(string key) =>
        [.. Entries(key, SettingKind.Section, "Write a list of sections: [{ ... }, { ... }].")
            .Select(entry => new SettingsSection(owner, entry.Node, entry.Path))];

    /// <summary>Null when absent.</summary>
    public string? Text(string key) => Find(key, SettingKind.Value, "Write one value, in double quotes.")?.Text;

    public string Text(string key, string fallback) => Text(key) ?? fallback;

    public string RequiredText(string key, string remedy)
    {
        var text = Text(key);
        if (string.IsNullOrWhiteSpace(text) && Find(key) is null or { Kind: SettingKind.Value })
        {
            Reject(key, $"this setting is required. {remedy}");
        }

        return text ?? "";
    }

    /// <summary>A list of values, or one value; an override may also be "a,b,c". Empty when absent.</summary>
    public IReadOnlyList<string> Texts(string key) => Find(key) switch
    {
        { Kind: SettingKind.Value, Source.IsOverride: true } one =>
            one.Text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        { Kind: SettingKind.Value } one => [one.Text],
        _ => [.. Entries(key, SettingKind.Value, "Write a list of values: [\"a\", \"b\"].").Select(entry => entry.Node.Text)],
    };

    /// <summary>A list of numbers, or one number. Empty when absent.</summary>
    public IReadOnlyList<double> Numbers(string key, double min = double.MinValue, double max = double.MaxValue)
    {
        List<double> numbers = [];
        foreach (var text in Texts(key))
        {
            if (!Quantity.TryNumber(text, out var number) || number < min || number > max)
            {
                Reject(key, $"found {Spelling.Quote(text)}. Write numbers{Quantity.Range(min, max)}.");
                return [];
            }

            numbers.Add(number);
        }

        return numbers;
    }

    public double Number(string key, double fallback, double min = double.MinValue, double max = double.MaxValue) =>
        OptionalNumber(key, min, max) ?? fallback;

    public double? OptionalNumber(string key, double min = double.MinValue, double max = double.MaxValue) => Read(
        key,
        (string text, out double number) => Quantity.TryNumber(text, out number) && number >= min && number <= max,
        $"Write a number{Quantity.Range(min, max)}, with a point for decimals.");

    public int Integer(string key, int fallback, int min = int.MinValue, int max = int.MaxValue) =>
        OptionalInteger(key, min, max) ?? fallback;

    public int? OptionalInteger(string key, int min = int.MinValue, int max = int.MaxValue) => (int?)OptionalLong(key, min, max);

    public long Long(string key, long fallback, long min = long.MinValue, long max = long.MaxValue) =>
        OptionalLong(key, min, max) ?? fallback;

    public long? OptionalLong(string key, long min = long.MinValue, long max = long.MaxValue)
    {
        var number = Read(
            key,
            (string text, out long value) => Quantity.TryInteger(text, out value),
            $"Write a whole number{Quantity.Range(min, max)}.");
        return number > max ? Refuse<long>(key, $"Write a whole number of at most {max}.")
            : number < min ? Refuse<long>(key, $"Write a whole number of at least {min}.")
            : number;
    }

    public bool Boolean(string key, bool fallback = false) => OptionalBoolean(key) ?? fallback;

    public bool? OptionalBoolean(string key) =>
        Read(key, (string text, out bool value) => Quantity.TryBoolean(text, out value), "Write true or false.");

    /// <summary>A number of seconds, or a duration with a unit, such as "5min". The fallback and limits are seconds.</summary>
    public TimeSpan Seconds(string key, double fallback, double min = 0, double max = Quantity.MaxSeconds) =>
        OptionalSeconds(key, min, max) ?? TimeSpan.FromSeconds(fallback);

    public TimeSpan Seconds(string key, TimeSpan fallback, double min = 0, double max = Quantity.MaxSeconds) =>
        OptionalSeconds(key, min, max) ?? fallback;

    public TimeSpan? OptionalSeconds(string key, double min = 0, double max = Quantity.MaxSeconds) => Read(
        key,
        (string text, out TimeSpan time) =>
            Quantity.TryDuration(text, out time) && time.TotalSeconds >= min && time.TotalSeconds <= max,
        $"Write a number of seconds{Quantity.Range(min, max)}.");

    public long Bytes(string key, long fallback, long min = 0, long max = long.MaxValue) =>
        OptionalBytes(key, min, max) ?? fallback;

    public long? OptionalBytes(string key, long min = 0, long max = long.MaxValue)
    {
        var bytes = Read(
            key,
            (string text, out long value) => Quantity.TryBytes(text, out value),
            "Write a size, such as \"1.5GB\" or \"512 MiB\".");
        return bytes > max ? Refuse<long>(key, $"Write a size of at most {ByteSize.Format(max)}.")
            : bytes < min ? Refuse<long>(key, $"Write a size of at least {ByteSize.Format(min)}.")
            : bytes;
    }

    public Capacity Capacity(string key, Capacity fallback) => OptionalCapacity(key) ?? fallback;

    public Capacity? OptionalCapacity(string key) => Read(
        key,
        (string text, out Capacity value) => Quantity.TryCapacity(text, out value),
        "Write a size, such as \"2GB\", or a whole number of items.");

    /// <returns>The choice as <paramref name="choices"/> spells it.</returns>
    public string Choice(string key, string fallback, params IEnumerable<string> choices) =>
        OptionalChoice(key, choices) ?? fallback;

    public string? OptionalChoice(string key, params IEnumerable<string> choices)
    {
        string[] names = [.. choices];
        var remedy = $"Write one of {string.Join(", ", names)}.";
        if (Find(key, SettingKind.Value, remedy)?.Text.Trim() is not { } text)
        {
            return null;
        }

        var choice = names.FirstOrDefault(name => Bare(name).Equals(Bare(text), StringComparison.OrdinalIgnoreCase));
        if (choice is null)
        {
            Reject(key, $"found {Spelling.Quote(text)}.{Spelling.Suggest(text, names)} {remedy}");
        }

        return choice;

        static string Bare(string name) => string.Concat(name.Where(c => c is not ('-' or '_' or ' ')));
    }

    public T Enum<T>(string key, T fallback)
        where T : struct, Enum => OptionalEnum<T>(key) ?? fallback;

    public T? OptionalEnum<T>(string key)
        where T : struct, Enum =>
        OptionalChoice(key, System.Enum.GetNames<T>().Select(System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName)) is { } name
            ? System.Enum.Parse<T>(name, ignoreCase: true)
            : null;

    /// <summary>
    /// A full path: relative to the file that gave it, or to the working folder for an override. Null when absent.
    /// </summary>
    public string? Path(string key)
    {
        const string Remedy = "Write the path of a file or folder.";
        if (Find(key, SettingKind.Value, Remedy) is not { } found)
        {
            return null;
        }

        if (string.IsNullOrWhiteSpace(found.Text) || found.Text.Any(char.IsControl))
        {
            Reject(key, $"found {found.Describe()}. {Remedy} In JSON, write each \\ as \\\\ or /.");
            return null;
        }

        // A file may have been written on Windows; a shell argument is already in this system's form.
        var given = found.Source.IsOverride ? found.Text : found.Text.Replace('\\', '/');
        return System.IO.Path.GetFullPath(given, System.IO.Path.GetFullPath(found.Source.Folder ?? "."));
    }

    public HostPort HostPort(string key, HostPort fallback) => OptionalHostPort(key) ?? fallback;

    public HostPort HostPort(string key, string fallback) => HostPort(key, Input.HostPort.Parse(fallback));

    public HostPort? OptionalHostPort(string key) => Read(
        key,
        (string text, out HostPort value) => Input.HostPort.TryParse(text, out value),
        "Write it as HOST:PORT, such as 0.0.0.0:8080 or [::1]:8080.");

    /// <summary>
    /// Records a problem that only the caller can see, at the key's line. An empty key means the section itself.
    /// </summary>
    public void Reject(string key, string causeAndRemedy)
    {
        var found = Find(key);
        found?.Closed = true;
        owner.Record((found ?? node).Source, Settings.Join(path, key), causeAndRemedy);
    }

    /// <summary>Accepts a key, and anything inside it, without reading it.</summary>
    public void Ignore(string key) => Find(key)?.Closed = true;

    private SettingNode? Find(string key)
    {
        if (key.Length == 0)
        {
            return null;
        }

        owner.Learn(path, key);
        var found = node.Members.GetValueOrDefault(key);
        found?.Asked = true;
        return found is { Kind: SettingKind.Null, Members.Count: 0 } ? null : found;
    }

    private SettingNode? Find(string key, SettingKind kind, string remedy)
    {
        var found = Find(key);
        if (found is not null && found.Kind != kind)
        {
            Reject(key, $"found {found.Describe()}. {remedy}");
            return null;
        }

        return found;
    }

    private IEnumerable<(SettingNode Node, string Path)> Entries(string key, SettingKind kind, string remedy)
    {
        foreach (var (index, item) in (Find(key, SettingKind.List, remedy)?.Items ?? []).Index())
        {
            var name = $"{Settings.Join(path, key)}[{index}]";
            if (item.Kind == kind)
            {
                yield return (item, name);
            }
            else
            {
                item.Closed = true;
                owner.Record(item.Source, name, $"found {item.Describe()}. {remedy}");
            }
        }
    }

    private T? Read<T>(string key, Parser<T> parse, string remedy)
        where T : struct =>
        Find(key, SettingKind.Value, remedy) is not { } found ? null
        : parse(found.Text, out var value) ? value
        : Refuse<T>(key, remedy);

    private T? Refuse<T>(string key, string remedy)
        where T : struct
    {
        Reject(key, $"found {Find(key)!.Describe()}. {remedy}");
        return null;
    }
}
