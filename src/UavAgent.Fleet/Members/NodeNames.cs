using UavAgent.Core.Fleet;
using UavAgent.Web.Search;

namespace UavAgent.Fleet.Members;

/// <summary>Makes the plain names that certificates, topics and folders need. People see the site's own title.</summary>
internal static class NodeNames
{
    /// <summary>Leaves room for a number within a name's 32 characters.</summary>
    private const int LongestStem = 28;

    /// <summary>"São João" becomes sao-joao. A title with no Latin letter gets the anchor's number, as in site-3.</summary>
    public static string Of(string title, int number)
    {
        if (FleetPlan.IsValidName(title) && !title.StartsWith('-'))
        {
            return title;
        }

        var spaced = string.Concat(Folding.Fold(title).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' '));
        var stem = string.Join('-', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return stem.Any(char.IsAsciiLetter) ? Shorten(stem) : $"site-{number}";
    }

    /// <summary>Case is ignored, because some file systems ignore it.</summary>
    public static string Unused(string wanted, IEnumerable<string> taken) =>
        Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{Shorten(wanted)}-{number}").Prepend(wanted)
            .Except(taken, StringComparer.OrdinalIgnoreCase).First();

    private static string Shorten(string stem) => stem[..Math.Min(stem.Length, LongestStem)].TrimEnd('-');
}
