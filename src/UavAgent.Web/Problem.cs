using System.Globalization;
using Microsoft.AspNetCore.Http;
using UavAgent.Core.Anchor;
using UavAgent.Web.Portal;

namespace UavAgent.Web;

/// <summary>
/// A refusal. Its sentence is the string <c>problem.CODE</c>, with <paramref name="Detail"/> in the place of {0}.
/// </summary>
internal sealed record Problem(int Status, string Code, TimeSpan? RetryAfter = null, string Detail = "")
{
    public static Problem NotFound { get; } = new(StatusCodes.Status404NotFound, "notFound");

    public static Problem WrongMethod { get; } = new(StatusCodes.Status405MethodNotAllowed, "wrongMethod");

    public static Problem BadPage { get; } = new(StatusCodes.Status400BadRequest, "badPage");

    public static Problem BadTicket { get; } = new(StatusCodes.Status400BadRequest, "badTicket");

    public static Problem NoCatalog { get; } = new(StatusCodes.Status503ServiceUnavailable, "noCatalog", TimeSpan.FromSeconds(5));

    public static Problem Stopping { get; } = new(StatusCodes.Status503ServiceUnavailable, "stopping", TimeSpan.FromSeconds(5));

    public static Problem BadTad(string found) =>
        new(StatusCodes.Status400BadRequest, "badTad", Detail: found.Length > 40 ? found[..40] + "…" : found);

    public static Problem Of(Refusal refusal) => refusal switch
    {
        Refusal.Busy => new(StatusCodes.Status503ServiceUnavailable, "busy", TimeSpan.FromMinutes(1)),
        Refusal.TooLarge => new(StatusCodes.Status507InsufficientStorage, "tooLarge"),
        Refusal.BudgetSpent => new(StatusCodes.Status503ServiceUnavailable, "budgetSpent", TimeSpan.FromHours(1)),
        Refusal.OriginFault => new(StatusCodes.Status502BadGateway, "originFault"),
        Refusal.StoreFault => new(StatusCodes.Status507InsufficientStorage, "storeFault"),
        Refusal.GaveUp => new(StatusCodes.Status504GatewayTimeout, "gaveUp"),
        Refusal.Withdrawn => new(StatusCodes.Status410Gone, "withdrawn"),
        _ => throw new ArgumentOutOfRangeException(nameof(refusal), refusal, "The request was not refused."),
    };

    public string Sentence(Language language) => language.Say($"problem.{Code}", Detail);
}

/// <summary>Tells a browser of a problem with a page, and any other client with JSON.</summary>
internal sealed class Problems(PageFrame frame)
{
    public Task SendAsync(HttpContext context, Problem problem)
    {
        if (problem.RetryAfter is { } pause)
        {
            context.Response.Headers.RetryAfter = Math.Ceiling(pause.TotalSeconds).ToString(CultureInfo.InvariantCulture);
        }

        var page = frame.Begin(context);
        if (!context.Request.IsNavigation())
        {
            return JsonAnswer.SendAsync(context, problem.Status, json =>
            {
                json.WriteString("error", problem.Code);
                json.WriteString("message", problem.Sentence(page.Language));
            });
        }

        var title = page.Say(problem.Status == StatusCodes.Status404NotFound ? "notFound" : "sorry");
        page.Add($"<h1>{title}</h1><div class=\"panel wait\"><p>{problem.Sentence(page.Language)}</p>");
        if (problem.RetryAfter is { } wait)
        {
            page.Add($"<p>{page.Say("tryAgainIn", page.Language.Duration(wait))}</p>");
        }

        page.Add($"</div><a class=button href=\"/\">{page.Say("backToLibrary")}</a>");
        return frame.SendAsync(page, title, problem.Status);
    }
}
