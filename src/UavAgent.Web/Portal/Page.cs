using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace UavAgent.Web.Portal;

/// <summary>HTML being written for one reader. Only the literal parts of a template are markup: every hole is escaped.</summary>
internal sealed class Page(HttpContext context, Language language)
{
    private readonly StringBuilder _html = new();

    public HttpContext Context => context;

    public Language Language => language;

    public string Say(string key, string value = "") => language.Say(key, value);

    public void Add(Markup markup) => _html.Append(markup.Html);

    public void Add(Page part) => _html.Append(part._html);

    /// <summary>For what is ours and has no template: the style sheet.</summary>
    public void AddTrusted(string html) => _html.Append(html);

    public byte[] ToUtf8() => Encoding.UTF8.GetBytes(_html.ToString());
}

[InterpolatedStringHandler]
internal readonly struct Markup(int literalLength, int formattedCount)
{
    public StringBuilder Html { get; } = new(literalLength + (32 * formattedCount));

    public void AppendLiteral(string markup) => Html.Append(markup);

    public void AppendFormatted(long number) => Html.Append(number.ToString(CultureInfo.InvariantCulture));

    public void AppendFormatted(string? text)
    {
        foreach (var letter in text ?? "")
        {
            _ = letter switch
            {
                '<' => Html.Append("&lt;"),
                '>' => Html.Append("&gt;"),
                '&' => Html.Append("&amp;"),
                '"' => Html.Append("&quot;"),
                '\'' => Html.Append("&#39;"),
                _ => Html.Append(char.IsControl(letter) ? ' ' : letter),
            };
        }
    }
}
