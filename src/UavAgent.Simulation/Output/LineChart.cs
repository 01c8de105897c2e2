using System.Net;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Output;

/// <param name="Style">The same number draws the same way in every chart. Null draws a reference line.</param>
internal sealed record Line(string Name, int? Style, IReadOnlyList<(double X, Estimate Y)> Points);

/// <summary>An inline SVG chart. Its y axis starts at zero, and a band shows each line's confidence interval.</summary>
internal sealed record LineChart(string Title, string YUnit, string XLabel, IReadOnlyList<Line> Lines)
{
    private const double Width = 560, Height = 280, Left = 62, Right = 20, Top = 12, Bottom = 42;
    private const int Colours = 8;
    private const int MostDots = 24;
    private static readonly string[] Dashes = ["none", "7 3", "2 3"];

    public Func<double, string> FormatY { get; init; } = y => $"{y:#,0.###}";

    /// <summary>Names for x = 0, 1, 2 and so on. Null for an axis of numbers.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Where to draw upright lines, such as at a shift in demand.</summary>
    public IReadOnlyList<double> Marks { get; init; } = [];

    public void Write(TextWriter html)
    {
        var lines = Lines.Where(line => line.Points.Count > 0).ToList();
        if (lines.Count == 0)
        {
            return;
        }

        var points = lines.SelectMany(line => line.Points).ToList();
        var yStep = Step(points.Max(point => point.Y.Mean));
        var yEnd = yStep * (Math.Floor(points.Max(point => point.Y.Mean) * 1.02 / yStep) + 1);
        var (xStart, xEnd) = Categories is null
            ? (0, Math.Max(points.Max(point => point.X), 1e-9))
            : (-0.5, Categories.Count - 0.5);
        var xStep = Categories is null ? Step(xEnd) : Math.Ceiling(Categories.Count / 12.0);

        html.WriteLine($"<figure><figcaption>{Text(Title)} <small>{Text(YUnit)}</small></figcaption>");
        html.WriteLine($"""<svg viewBox="0 0 {Width} {Height}" role="img" aria-label="{Text($"{Title}, by {XLabel}")}">""");
        foreach (var y in Ticks(yEnd, yStep))
        {
            html.Write($"""<path class="grid" d="M{Left} {Y(y)}H{Width - Right}"/>""");
            html.WriteLine($"""<text x="{Left - 6}" y="{Y(y)}" dy="4" text-anchor="end">{Text(FormatY(y))}</text>""");
        }

        foreach (var x in Ticks(xEnd, xStep))
        {
            var label = Categories?[(int)x] ?? $"{x:#,0.######}";
            html.WriteLine($"""<text x="{X(x)}" y="{Height - Bottom + 16}" text-anchor="middle">{Text(label)}</text>""");
        }

        html.WriteLine($"""<text x="{(Left + Width - Right) / 2}" y="{Height - 6}" text-anchor="middle">{Text(XLabel)}</text>""");
        html.WriteLine(string.Concat(Marks.Select(x => $"""<path class="mark" d="M{X(x)} {Top}V{Height - Bottom}"/>""")));
        lines.ForEach(Draw);
        html.WriteLine($"</svg><ul>{string.Concat(lines.Select(Key))}</ul></figure>");

        void Draw(Line line)
        {
            html.Write($"""<g style="{StyleOf(line)}"><title>{Text(line.Name)}</title>""");
            if (line.Points.Any(point => point.Y.Margin > 0))
            {
                html.Write($"""<polygon class="band" points="{Edge(line.Points, +1)} {Edge(line.Points.Reverse(), -1)}"/>""");
            }

            html.Write($"""<polyline class="line" points="{Edge(line.Points, 0)}"/>""");
            foreach (var (x, y) in line.Points.Count <= MostDots && line.Style is not null ? line.Points : [])
            {
                html.Write($"""<circle class="dot" cx="{X(x)}" cy="{Y(y.Mean)}" r="3"/>""");
            }

            html.WriteLine("</g>");
        }

        string Edge(IEnumerable<(double X, Estimate Y)> along, int side) =>
            string.Join(' ', along.Select(point => $"{X(point.X)},{Y(point.Y.Mean + (side * (point.Y.Margin ?? 0)))}"));

        double X(double x) => Math.Round(Left + ((x - xStart) / (xEnd - xStart) * (Width - Left - Right)), 1);

        double Y(double y) => Math.Round(Height - Bottom - (Math.Clamp(y / yEnd, 0, 1) * (Height - Top - Bottom)), 1);
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Key(Line line) =>
        $"""<li><svg aria-hidden="true" style="{StyleOf(line)}"><path class="line" d="M0 5H24"/></svg>{Text(line.Name)}</li>""";

    private static string StyleOf(Line line) => line.Style is { } style
        ? $"color:var(--c{style % Colours});stroke-dasharray:{Dashes[style / Colours % Dashes.Length]}"
        : "color:var(--soft);stroke-dasharray:5 4";

    /// <summary>1, 2 or 5 times a power of ten, for at most about six steps.</summary>
    private static double Step(double range)
    {
        var rough = range > 0 ? range / 6 : 1;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return power * ((rough / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 });
    }

    private static IEnumerable<double> Ticks(double end, double step) =>
        Enumerable.Range(0, (int)((end / step) + 1e-9) + 1).Select(tick => tick * step);
}
