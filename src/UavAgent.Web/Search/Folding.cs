using System.Collections.Frozen;
using System.Globalization;
using System.Text;

namespace UavAgent.Web.Search;

/// <summary>
/// Reduces text to what a search compares: no case, accents, vowel marks or invisible characters, and ASCII digits.
/// The table is needed because without ICU, which a Pi image lacks, <see cref="string.Normalize()"/> changes nothing.
/// </summary>
internal static class Folding
{
    /// <summary>Plain letters, a space, and the characters that are read as them.</summary>
    private static readonly string[] Variants =
    [
        "' ’‘ʼ", "a àáâãäåāăąǎǟǡǻȁȃȧḁạảấầẩẫậắằẳẵặ", "ae æǣǽ", "b ḃḅḇɓ", "c çćĉċčḉ", "d ďḋḍḏḑḓđðɗ",
        "e èéêëēĕėęěȅȇȩḕḗḙḛḝẹẻẽếềểễệ", "f ḟ", "fi ﬁ", "fl ﬂ", "g ĝğġģǧǵḡ", "h ĥȟḣḥḧḩḫẖħ", "i ìíîïĩīĭįǐȉȋḭḯỉịıİ", "j ĵǰ",
        "k ķǩḱḳḵƙ", "l ĺļľḷḹḻḽłŀ", "m ḿṁṃ", "n ñńņňǹṅṇṉṋ", "o òóôõöōŏőơǒǫǭȍȏȫȭȯȱṍṏṑṓọỏốồổỗộớờởỡợøǿ", "oe œ", "p ṕṗ",
        "r ŕŗřȑȓṙṛṝṟ", "s śŝşšșṡṣṥṧṩ", "ss ßẞ", "t ţťțṫṭṯṱẗŧ", "th þ", "u ùúûüũūŭůűųưǔǖǘǚǜȕȗṳṵṷṹṻụủứừửữự", "v ṽṿ",
        "w ŵẁẃẅẇẉẘ", "x ẋẍ", "y ýÿŷȳẏẙỳỵỷỹƴ", "z źżžẑẓẕ", "α ά", "ε έ", "η ή", "ι ΐίϊ", "ο ό", "σ ς", "υ ΰϋύ", "ω ώ",
        "е ѐё", "и ѝ",
        "\u0627 \u0622\u0623\u0625\u0671", // alef
        "\u0648 \u0624", // waw
        "\u064A \u0626\u0649\u06CC", // yeh
        "\u0647 \u0629\u06C0\u06D5", // heh
        "\u0643 \u06A9", // kaf
    ];

    private static readonly FrozenDictionary<char, string> PlainOf = Variants.Select(line => line.Split(' '))
        .SelectMany(line => line[1].Select(variant => KeyValuePair.Create(variant, line[0]))).ToFrozenDictionary();

    public static string Fold(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text.ToLowerInvariant();
        }

        var folded = new StringBuilder(text.Length);
        foreach (var letter in text.ToLowerInvariant())
        {
            if (PlainOf.TryGetValue(letter, out var plain))
            {
                folded.Append(plain);
            }
            else if (!IsIgnored(letter))
            {
                folded.Append(char.IsDigit(letter) ? (char)('0' + char.GetNumericValue(letter))
                    : char.IsWhiteSpace(letter) || char.IsControl(letter) ? ' '
                    : letter);
            }
        }

        return folded.ToString();
    }

    /// <summary>
    /// Marks are optional in the scripts up to Arabic. In those after it, such as Devanagari, they spell the word.
    /// </summary>
    private static bool IsIgnored(char letter) => char.GetUnicodeCategory(letter) switch
    {
        UnicodeCategory.NonSpacingMark => letter <= '\u06FF',
        UnicodeCategory.Format => true,
        _ => letter == '\u0640', // Tatweel, which only stretches a word.
    };
}
