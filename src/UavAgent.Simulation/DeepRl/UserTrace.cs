using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.DeepRl;

/// <param name="User">The file's own number for the user, or else a count in order of appearance.</param>
internal readonly record struct UserRequest(int Period, long User, string Content);

/// <summary>
/// Real requests by user, in order of time, cut into periods of equal length. The last quarter of them is held out.
/// </summary>
internal sealed record UserTrace(string Path, UserRequest[] Requests)
{
    /// <summary>Three months each, on the 21 years of MovieLens.</summary>
    public const int Periods = 84;

    public const int TrainingPeriods = Periods * 3 / 4;

    public const int HeldOutPeriods = Periods - TrainingPeriods;

    /// <exception cref="BadInputException">With the line and cause of each problem.</exception>
    public static UserTrace Read(string path)
    {
        using var csv = CsvReader.Open(path, ["time|timestamp", "content", "user"], ["anchor", "tad|tadSeconds", "bytes|size"]);
        var (rows, named) = (new List<(double Seconds, long User, string Content)>(), new OrderedDictionary<string, bool>());
        foreach (var row in csv.Rows())
        {
            if (row.Time("time") is var seconds && row.Require("time", "content", "user") && row.IsValid)
            {
                named.TryAdd(row.Text("user")!, true, out var place);
                var user = Quantity.TryInteger(row.Text("user")!, out var number) && number >= 0 ? number : place;
                rows.Add((seconds!.Value, user, row.Text("content")!));
            }

            if (rows.Count > Limits.TraceRows)
            {
                csv.Reject(row.Line, $"the file has more than {Limits.TraceRows:N0} requests. Use a part of it.");
                break;
            }
        }

        csv.ThrowIfInvalid();
        rows = [.. rows.OrderBy(row => row.Seconds)];
        if (rows.Count == 0 || rows[0].Seconds == rows[^1].Seconds)
        {
            throw new BadInputException(
                $"{path}: there is no past to train on. Give requests that were made at different times.");
        }

        var (start, length) = (rows[0].Seconds, (rows[^1].Seconds - rows[0].Seconds) / Periods);
        return new UserTrace(path, [.. rows.Select(row => new UserRequest(PeriodOf(row.Seconds), row.User, row.Content))]);

        int PeriodOf(double seconds) => Math.Min(Periods - 1, (int)((seconds - start) / length));
    }
}
