using System.Net;
using System.Text.RegularExpressions;
using UavAgent.Core.Anchor;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Output;

/// <summary>One page that needs no other file, no script and no network.</summary>
internal sealed partial class HtmlReport(TextWriter html)
{
    /// <summary>A larger sweep is told by its table and its own charts.</summary>
    private const int MaxVariantsInDetail = 24;

    public void Write(Results results)
    {
        html.WriteLine($"""
            <!doctype html>
            <html lang="en-GB">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>Simulation of {Text(Wording.Title(results))}</title>
            <style>{Embedded.Text("report.css")}</style>
            <main>
            <h1>Simulation of {Text(Wording.Title(results))}</h1>
            """);
        var fixedValues = Wording.Of(results.Groups[0].Variant.Assignments.Where(assignment => !assignment.IsSwept));
        html.WriteLine($"<p>{Text(Wording.Seeds(results))} {(fixedValues.Length > 0 ? $"With {Text(fixedValues)}." : "")}</p>");
        WriteHeadline(results);
        html.WriteLine($"<p>{Wording.Legend} Blind ceiling: the best that ferries can do without knowing who is waiting.</p>");
        if (results.SweptKeys.Count > 0)
        {
            html.WriteLine($"<h2>The effect of {Text(results.SweptKeys[0])}</h2>");
            WriteCharts(Charts.AlongSweep(results));
        }

        var variants = results.Groups.GroupBy(group => group.Variant).ToList();
        foreach (var groups in variants.Take(MaxVariantsInDetail))
        {
            WriteVariant(groups.Key, [.. groups]);
        }

        if (variants.Count > MaxVariantsInDetail)
        {
            html.WriteLine($"<p>The other {variants.Count - MaxVariantsInDetail} combinations are in the first table only.</p>");
        }

        html.WriteLine("</main>\n</html>");
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Heading(string label, Unit unit) => $"{Text(label)} <small>{Wording.Of(unit)}</small>";

    private static string WithSmallMargin(string figure) => Margin().Replace(figure, "$2<small>$1</small>");

    [GeneratedRegex(@" (±\S+)(.*)")]
    private static partial Regex Margin();

    private void WriteHeadline(Results results)
    {
        var measures = Wording.Headline(results);
        WriteTable(
            [.. results.SweptKeys.Select(Text), "Policy"],
            measures.Select(measure => Heading(measure.Label, measure.Unit)),
            results.Groups.Select(group => (
                group.Variant.Swept.Select(assignment => Text(assignment.Value)).Append(Text(group.Policy)),
                measures.Select(measure => Wording.Of(group, measure)))));
    }

    private void WriteVariant(Variant variant, IReadOnlyList<RunGroup> groups)
    {
        html.WriteLine($"<h2>{(variant.Swept.Any() ? Text(Wording.Of(variant.Swept)) : "Through the run")}</h2>");
        var shifts = groups[0].Runs[0].Shifts.Count > 0 ? " Upright lines mark shifts in demand." : "";
        html.WriteLine($"<p>{Wording.Fleet(variant)}{shifts}</p>");
        WriteCharts(Charts.OverTime(groups));

        var measures = Measure.All.Where(measure => groups.Any(group => Wording.Of(group, measure) != "-"))
            .Select(measure => Row(Heading(measure.Label, measure.Unit), group => Wording.Of(group, measure)));
        var sources = Enum.GetValues<Source>().Where(source => source != Source.Unserved).Select(source => Share(
            $"Served by {JsonOutput.KeyOf(source)}",
            run => run.Ledger.ServedBy(source) / Math.Max(1.0, run.Ledger.Total.Requests)));
        var communities = variant.Communities.Select((name, place) =>
            Share($"Availability at {name}", run => run.Ledger.Communities[place].Availability));
        html.WriteLine($"<details{(variant.Swept.Any() ? "" : " open")}><summary>Every figure</summary>");
        WriteTable(["Figure"], groups.Select(group => Text(group.Policy)), [.. measures, .. sources, .. communities]);
        html.WriteLine("</details>");

        (IEnumerable<string>, IEnumerable<string>) Row(string heading, Func<RunGroup, string> cellOf) =>
            ([heading], groups.Select(cellOf));

        (IEnumerable<string>, IEnumerable<string>) Share(string label, Func<RunResult, double?> shareOf) => Row(
            Heading(label, Unit.ShareOfRequests),
            group => Estimate.Of(group.Runs.Select(shareOf)) is { } share ? Wording.Of(share, Unit.ShareOfRequests) : "-");
    }

    private void WriteCharts(IEnumerable<LineChart> charts)
    {
        html.WriteLine("""<div class="charts">""");
        foreach (var chart in charts)
        {
            chart.Write(html);
        }

        html.WriteLine("</div>");
    }

    /// <summary>Every cell is markup already.</summary>
    private void WriteTable(
        IEnumerable<string> nameHeadings,
        IEnumerable<string> headings,
        IEnumerable<(IEnumerable<string> Names, IEnumerable<string> Cells)> rows)
    {
        html.Write("""<div class="scroll" tabindex="0"><table><thead><tr>""");
        html.WriteLine($"""{Cells("th", " class=\"name\"", nameHeadings)}{Cells("th", "", headings)}</tr></thead><tbody>""");
        foreach (var (names, cells) in rows)
        {
            html.WriteLine($"<tr>{Cells("th", " scope=\"row\"", names)}{Cells("td", "", cells.Select(WithSmallMargin))}</tr>");
        }

        html.WriteLine("</tbody></table></div>");

        static string Cells(string tag, string attributes, IEnumerable<string> cells) =>
            string.Concat(cells.Select(cell => $"<{tag}{attributes}>{cell}</{tag}>"));
    }
}
