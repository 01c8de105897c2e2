using System.Text.Json;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Input;

namespace UavAgent.Operations;

/// <summary>One run of one agent, from its start to its stop, as far as its journal still has it.</summary>
internal sealed class NodeRun(RunEntry header, IReadOnlyList<JournalEntry> entries)
{
    public RunEntry Header { get; } = header;

    public IReadOnlyList<JournalEntry> Entries { get; } = entries;

    /// <summary>Set by <see cref="RunDating"/>.</summary>
    public DateTimeOffset Began { get; set; }

    public ClockSource Clock { get; set; }

    public DateTimeOffset TimeOf(JournalEntry entry) => Began.AddMilliseconds(entry.Milliseconds);
}

/// <summary>Reads journals, also while they are being written. A line that cannot be read is skipped and counted.</summary>
internal sealed class JournalReader
{
    /// <summary>Enough for a folder of nodes, each with its data folder inside.</summary>
    private const int DeepestSearch = 4;

    private const long LongestRunMilliseconds = 10L * 365 * 86_400_000;

    private readonly OrderedDictionary<string, (RunEntry Header, SortedDictionary<string, List<JournalEntry>> Files)> _runs = [];
    private readonly Dictionary<string, string> _ids = [];

    public long SkippedLines { get; private set; }

    /// <summary>A node's runs are in their own order. What two copies of a folder both hold is there once.</summary>
    public List<NodeRun> Runs() =>
        [.. _runs.Values.Select(run => new NodeRun(run.Header, [.. run.Files.Values.SelectMany(entries => entries)]))];

    /// <param name="folder">A data folder, its journal, or a folder with data folders in it.</param>
    /// <exception cref="BadInputException">It holds no journal, or one of a newer format.</exception>
    public void Read(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new BadInputException($"--data {Spelling.Quote(folder)} is not a folder. Name a node's data folder.");
        }

        var files = Find(new DirectoryInfo(folder), DeepestSearch).ToList();
        if (files.Count == 0)
        {
            throw new BadInputException(
                $"--data {Spelling.Quote(folder)} holds no journal. Name a node's data folder, or a folder of them.");
        }

        files.ForEach(ReadFile);
    }

    private static IEnumerable<FileInfo> Find(DirectoryInfo folder, int depth)
    {
        var inner = Path.Combine(folder.FullName, JournalFiles.FolderName);
        return Directory.Exists(inner) ? JournalFiles.List(inner)
            : depth == DeepestSearch && JournalFiles.List(folder.FullName) is [_, ..] own ? own
            : depth == 0 ? []
            : folder.EnumerateDirectories("*", new EnumerationOptions()).OrderBy(child => child.Name, StringComparer.Ordinal)
                .SelectMany(child => Find(child, depth - 1));
    }

    private static StreamReader? Open(FileInfo file)
    {
        try
        {
            return new StreamReader(file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        }
        catch (FileNotFoundException)
        {
            // It was the oldest, and a running agent has just deleted it.
            return null;
        }
    }

    private static JournalEntry? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<JournalEntry>(line, JournalEntry.Json);
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            return null;
        }
    }

    private static bool IsSound(JournalEntry entry) => entry.Milliseconds is >= 0 and < LongestRunMilliseconds && entry switch
    {
        RunEntry run => run is { Run: not null, Node: not null, Policy: not null, Anchors: not null }
            && run.Anchors.Append(run.Node).All(name => name is not null && FleetPlan.IsValidName(name)),
        RequestEntry request => request is { Item.Length: > 0, Bytes: >= 0, Tad: >= 0 and < 1e9 },
        ContactEntry contact => contact.Peer is not null,
        PartingEntry parting => parting is { Peer: not null, Silent: >= 0 and < 1e9 },
        PositionEntry position => position is { Latitude: >= -90 and <= 90, Longitude: >= -180 and <= 180 },
        _ => true,
    };

    private void ReadFile(FileInfo file)
    {
        using var text = Open(file);
        var found = new OrderedDictionary<string, (RunEntry Header, List<JournalEntry> Entries)>();
        List<JournalEntry>? current = null;
        while (text?.ReadLine() is { } line)
        {
            switch (line.Length == 0 ? null : Parse(line))
            {
                case RunEntry { Format: > RunEntry.CurrentFormat } newer:
                    throw new BadInputException($"{file.FullName} has journal format {newer.Format}, and this release reads "
                        + $"{RunEntry.CurrentFormat}. Export it with a newer release.");
                case RunEntry header when IsSound(header):
                    found.TryAdd(header.Run, (header, []));
                    current = found[header.Run].Entries;
                    break;
                case { } entry when current is not null && IsSound(entry):
                    current.Add(entry is RequestEntry request ? request with { Item = Shared(request.Item) } : entry);
                    break;
                default:
                    SkippedLines += line.Length > 0 ? 1 : 0;
                    break;
            }
        }

        foreach (var (run, (header, entries)) in found)
        {
            _runs.TryAdd(run, (header, new SortedDictionary<string, List<JournalEntry>>(StringComparer.Ordinal)));
            var (files, name) = (_runs[run].Files, file.Name.PadLeft(32, '0'));
            files[name] = files.GetValueOrDefault(name) is { } copy && copy.Count > entries.Count ? copy : entries;
        }
    }

    /// <summary>A long trial names the same few items millions of times.</summary>
    private string Shared(string id) => _ids.TryAdd(id, id) ? id : _ids[id];
}
