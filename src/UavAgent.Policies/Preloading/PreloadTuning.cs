using UavAgent.Core;
using UavAgent.Input;

namespace UavAgent.Policies.Preloading;

internal enum PreloadScheme
{
    /// <summary>Fully duplicated: every anchor holds the fleet's most popular items.</summary>
    Fd,

    /// <summary>Smart exclusive caching: segment 1 as in <see cref="Fd"/>, and a segment 2 that no other anchor has.</summary>
    Sec,

    /// <summary>Popularity-based caching: segment 1 follows the anchor's own community.</summary>
    Pbc,

    /// <summary>Value-based caching: as <see cref="Pbc"/>, by popularity over TAD.</summary>
    Vbc,
}

/// <param name="Lambda">The share of the cache that is segment 1.</param>
internal sealed record PreloadTuning(PreloadScheme Scheme, Forecast Forecast, double Lambda, bool Selective)
{
    public static PreloadTuning Read(PreloadScheme scheme, SettingsSection tuning, Forecast? given) => new(
        scheme,
        ReadForecast(tuning, given) ?? Forecast.Empty,
        scheme == PreloadScheme.Fd ? 1 : tuning.Number("lambda", 0.9, min: 0, max: 1),
        tuning.Boolean("selective", fallback: scheme == PreloadScheme.Vbc));

    private static Forecast? ReadForecast(SettingsSection tuning, Forecast? given)
    {
        if (given is null && !tuning.Has("forecast"))
        {
            tuning.Reject(
                "forecast",
                "this policy pre-loads the cache, so it needs a forecast of demand. Name a CSV file with the "
                + $"columns content and popularity, or choose a policy that learns, such as {PolicyRegistry.Default}.");
        }

        try
        {
            return tuning.Path("forecast") is { } path ? ForecastFile.Read(path) : given;
        }
        catch (BadInputException error)
        {
            foreach (var problem in error.Problems)
            {
                tuning.Reject("forecast", problem);
            }

            return null;
        }
    }
}
