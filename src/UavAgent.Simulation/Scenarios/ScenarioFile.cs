using UavAgent.Core;
using UavAgent.Input;

namespace UavAgent.Simulation.Scenarios;

/// <summary>A scenario's text, from a file or built in. It is read once, and parsed anew for each point of a sweep.</summary>
internal sealed record ScenarioFile(string Name, string Text, string? Folder = null)
{
    private const string Prefix = "scenarios/";

    public static IReadOnlyList<string> BuiltInNames { get; } =
    [
        .. typeof(ScenarioFile).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..]).Order(StringComparer.Ordinal),
    ];

    /// <summary>A file wins over a built-in scenario of the same name.</summary>
    /// <exception cref="BadInputException">There is neither, or the file cannot be read.</exception>
    public static ScenarioFile Find(string name)
    {
        if (!File.Exists(name) && BuiltInNames.Contains(name))
        {
            return new ScenarioFile(name, Embedded.Text(Prefix + name));
        }

        return Path.Exists(name)
            ? new ScenarioFile(name, TextFile.ReadAll(name), Path.GetDirectoryName(Path.GetFullPath(name)))
            : throw new BadInputException(
                $"{Spelling.Quote(name)} is neither a file nor a built-in scenario.{Spelling.Suggest(name, BuiltInNames)} "
                + $"The built-in ones are {string.Join(", ", BuiltInNames)}.");
    }

    public Settings Parse() => Settings.Parse(Text, Name, Folder);
}
