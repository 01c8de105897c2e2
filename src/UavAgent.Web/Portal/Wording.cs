using UavAgent.Core.Library;
using UavAgent.Web.Content;

namespace UavAgent.Web.Portal;

/// <summary>Puts what the anchor knows into the reader's words.</summary>
internal static class Wording
{
    public static IEnumerable<string> Sentences(Estimate estimate, Language language)
    {
        if (estimate.IsArriving)
        {
            yield return language.Say(estimate.For == WaitingFor.Ferry ? "wait.fromFerry" : "wait.fromUplink");
            if (estimate is { For: WaitingFor.Uplink, Arrives: { } whole })
            {
                yield return language.Say("wait.within", language.Duration(whole));
            }

            yield break;
        }

        yield return estimate switch
        {
            { Obstacle: WaitingFor.UplinkDown } => language.Say("wait.uplinkDown"),
            { Obstacle: WaitingFor.Budget } => language.Say("wait.budget"),
            { Arrives: { } arrives } => language.Say("wait.within", language.Duration(arrives)),
            { UplinkStarts: { Ticks: > 0 } starts } => language.Say("wait.startsIn", language.Duration(starts)),
            { UplinkStarts: not null } => language.Say("wait.startsNow"),
            _ => language.Say("wait.onlyFerry"),
        };
        if (estimate.NextFerry is { } ferry)
        {
            yield return ferry > TimeSpan.Zero
                ? language.Say("wait.ferryIn", language.Duration(ferry))
                : language.Say("wait.ferryDue");
        }
        else if (estimate is { FerryIsUnknown: true } and ({ UplinkStarts.Ticks: > 0 } or { Obstacle: not null }))
        {
            yield return language.Say("wait.ferryMay");
        }
    }

    public static string Facts(CatalogItem item, Language language) =>
        $"{language.Say($"kind.{ItemHeaders.Of(item).Kind.ToString().ToLowerInvariant()}")} · {language.Size(item.Bytes)}";

    /// <returns>Null if the date is unknown, or plainly wrong.</returns>
    public static string? Age(CatalogItem copy, DateTimeOffset? now, Language language) =>
        copy.Published != default && now - copy.Published is { Ticks: >= 0 } age ? language.Duration(age) : null;

    public static string Outdated(CatalogItem copy, DateTimeOffset? now, Language language) =>
        Age(copy, now, language) is { } age ? language.Say("outdatedAge", age) : language.Say("outdated");

    /// <summary>Keeps a page small whatever the catalog holds.</summary>
    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)] + "…";

    public static string TitleOf(CatalogItem item, int length = 120) =>
        Shorten(string.IsNullOrWhiteSpace(item.Title) ? item.Id : item.Title, length);
}
