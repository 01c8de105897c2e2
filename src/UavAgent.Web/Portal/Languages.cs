using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using UavAgent.Core;
using UavAgent.Input;

namespace UavAgent.Web.Portal;

/// <summary>
/// The languages on offer: those built in, and those in the operator's folder, where a file may also amend one of ours.
/// </summary>
internal sealed partial class Languages(IReadOnlyList<Language> all, Language fallback)
{
    /// <summary>Names both the query parameter and the cookie that hold a reader's own choice.</summary>
    public const string Choice = "lang";

    public static Languages BuiltIn { get; } = ReadBuiltIn("en", "es", "fr", "ar");

    public IReadOnlyList<Language> All => all;

    public static Languages Read(SettingsSection portal)
    {
        var all = BuiltIn.All.ToList();
        if (portal.Path("strings") is { } folder)
        {
            try
            {
                foreach (var file in Directory.GetFiles(folder, "*.json").Order(StringComparer.Ordinal))
                {
                    Add(all, file);
                }
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException or BadInputException)
            {
                portal.Reject("strings", $"{e.Message} Name a folder of files such as sw.json.");
            }
        }

        var fallback = portal.Choice("language", "en", all.Select(language => language.Tag));
        return new Languages(all, all.First(language => language.Tag == fallback));
    }

    public Language? Find(string? tag) => all.FirstOrDefault(one => one.Tag.Equals(tag, StringComparison.OrdinalIgnoreCase));

    public Language For(HttpRequest request) => Find(request.Query[Choice]) ?? Find(request.Cookies[Choice])
        ?? request.GetTypedHeaders().AcceptLanguage.Where(range => range.Quality != 0)
            .OrderByDescending(range => range.Quality ?? 1)
            .Select(range => Find(range.Value.Value) ?? Find(range.Value.ToString().Split('-')[0]))
            .OfType<Language>().FirstOrDefault()
        ?? fallback;

    private static Languages ReadBuiltIn(params string[] tags)
    {
        var all = tags.Select(tag =>
        {
            var file = Settings.Parse(PortalFiles.Read($"{tag}.json"), tag).Root;
            return new Language(tag, file.Keys.ToDictionary(key => key, key => file.Text(key, "")));
        }).ToList();
        return new Languages(all, all[0]);
    }

    private static void Add(List<Language> all, string path)
    {
        var tag = Path.GetFileNameWithoutExtension(path);
        if (!LanguageTag().IsMatch(tag))
        {
            throw new BadInputException($"{path} is not named after a language.");
        }

        var known = all.FindIndex(language => language.Tag.Equals(tag, StringComparison.OrdinalIgnoreCase));
        var strings = known >= 0 ? new Dictionary<string, string>(all[known].Strings) : [];
        var file = Settings.Load(path);
        foreach (var key in BuiltIn.All.SelectMany(language => language.Strings.Keys).Distinct())
        {
            if (file.Root.Text(key) is { } text)
            {
                strings[key] = text;
            }
        }

        file.ThrowIfInvalid();
        strings.TryAdd("name", tag);

        // What is missing is said in English; but not English "1 minute" in a language that has given its own minutes.
        var ownMinutes = strings.ContainsKey("minutes");
        foreach (var (key, english) in BuiltIn.All[0].Strings.Where(one => !(ownMinutes && one.Key == "minutes.one")))
        {
            strings.TryAdd(key, english);
        }

        if (known >= 0)
        {
            all[known] = new Language(all[known].Tag, strings);
        }
        else
        {
            all.Add(new Language(tag, strings));
        }
    }

    [GeneratedRegex("^[a-zA-Z]{2,3}(-[a-zA-Z0-9]{2,8})*$")]
    private static partial Regex LanguageTag();
}
