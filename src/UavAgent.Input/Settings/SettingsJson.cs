using System.Text;
using System.Text.Json;
using UavAgent.Core;

namespace UavAgent.Input;

/// <summary>Turns JSON with comments and trailing commas into a tree that remembers each value's line.</summary>
internal sealed class SettingsJson
{
    private static readonly JsonReaderOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly byte[] _json;
    private readonly SettingSource _source;
    private readonly List<string> _problems;
    private int _counted;
    private int _line = 1;

    private SettingsJson(string text, SettingSource source, List<string> problems) =>
        (_json, _source, _problems) = (Encoding.UTF8.GetBytes(text), source, problems);

    /// <exception cref="BadInputException">The text is not JSON.</exception>
    public static SettingNode Parse(string text, SettingSource source, List<string> problems)
    {
        // DOS editors end a file with Ctrl-Z.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0').Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new BadInputException($"{source.Place}: the file is empty. Write the settings as JSON, between {{ and }}.");
        }

        var parser = new SettingsJson(text, source, problems);
        var reader = new Utf8JsonReader(parser._json, Lenient);
        try
        {
            reader.Read();
            var root = parser.ReadValue(ref reader, parser.SourceAt(reader.TokenStartIndex), "");
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            throw new BadInputException(Explain(error, text, source));
        }
        catch (InvalidOperationException)
        {
            throw new BadInputException(
                $"{parser.SourceAt(reader.TokenStartIndex).Place}: a \\u escape is not a character. Type the character itself.");
        }
    }

    private static string Explain(JsonException error, string text, SettingSource source)
    {
        var number = (int)(error.LineNumber ?? 0);
        var lines = text.Split('\n');
        var line = Encoding.UTF8.GetBytes(lines[Math.Min(number, lines.Length - 1)]);
        var at = (int)Math.Min(error.BytePositionInLine ?? 0, line.Length);
        var (before, rest) = (Encoding.UTF8.GetString(line, 0, at), Encoding.UTF8.GetString(line, at, line.Length - at));
        var remedy = rest switch
        {
            _ when before.EndsWith('\\') => "Write each \\ in a path as \\\\ or /.",
            ['\'' or '“' or '”' or '‘' or '’' or '„', ..] => "Put names and text in straight double quotes.",
            ['\u00A0', ..] => "Replace the non-breaking space with an ordinary one.",
            ['#', ..] => "Start a comment with //.",
            [] => "Close every quote and bracket.",
            _ => "Check the quotes, colons, commas and brackets here and on the line before.",
        };
        var place = source.IsOverride ? source.Place : $"{source.Place} line {number + 1}";
        var found = rest.Length == 0 ? "the end of the line" : Spelling.Quote(rest.TrimEnd());
        return $"{place}: not valid JSON at {found}. {remedy}";
    }

    private SettingNode ReadValue(ref Utf8JsonReader reader, SettingSource source, string path)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                return ReadSection(ref reader, source, path);
            case JsonTokenType.StartArray:
                var list = new SettingNode(SettingKind.List, source);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    list.Items.Add(ReadValue(ref reader, SourceAt(reader.TokenStartIndex), $"{path}[{list.Items.Count}]"));
                }

                return list;
            case JsonTokenType.Null:
                return new SettingNode(SettingKind.Null, source);
            case JsonTokenType.String:
                return new SettingNode(SettingKind.Value, source, reader.GetString()!);
            default:
                return new SettingNode(SettingKind.Value, source, Encoding.UTF8.GetString(reader.ValueSpan));
        }
    }

    private SettingNode ReadSection(ref Utf8JsonReader reader, SettingSource source, string path)
    {
        var section = new SettingNode(SettingKind.Section, source);
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var (key, given) = (reader.GetString()!.Trim(), SourceAt(reader.TokenStartIndex));
            reader.Read();
            if (!section.Members.TryAdd(key, ReadValue(ref reader, given, Settings.Join(path, key))))
            {
                _problems.Add(
                    $"{given.Place}: {Settings.Join(path, key)}: already set at {section.Members[key].Source.Place}. Keep one.");
            }
        }

        return section;
    }

    private SettingSource SourceAt(long offset)
    {
        _line += _json.AsSpan(_counted..(int)offset).Count((byte)'\n');
        _counted = (int)offset;
        return _source.IsOverride ? _source : _source with { Place = $"{_source.Place} line {_line}" };
    }
}
