using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Common;

/// <summary>How fast requests come to this anchor and how long they can wait, as running means.</summary>
internal sealed class RequestPace(IAnchorView anchor)
{
    private const float ItemWeight = 0.25f;
    private const double EpochWeight = 0.25;

    /// <summary>Zero marks an item that was never asked for, so a deadline of zero is stored as this.</summary>
    private const float LeastTad = 0.001f;

    private readonly float[] _tad = new float[anchor.Catalog.Count];
    private TimeSpan? _epochStart;
    private (double Requests, double Tad) _epoch;
    private (double Requests, double Tad, double Seconds) _past;

    /// <summary>Requests a second. Like <see cref="MeanTad"/>, it changes only when an epoch closes.</summary>
    public double Rate => _past.Seconds > 0 ? _past.Requests / _past.Seconds : 0;

    /// <summary>In seconds.</summary>
    public double MeanTad => _past.Requests > 0 ? _past.Tad / _past.Requests : 0;

    /// <summary>In seconds.</summary>
    public double TadOf(int item) => _tad[item] > 0 ? _tad[item] : MeanTad;

    public void Count(int item, TimeSpan tad)
    {
        var seconds = Math.Max(LeastTad, (float)tad.TotalSeconds);
        _tad[item] = _tad[item] > 0 ? _tad[item] + (ItemWeight * (seconds - _tad[item])) : seconds;
        _epoch = (_epoch.Requests + 1, _epoch.Tad + seconds);
        _epochStart ??= anchor.Now;
    }

    public void CloseEpoch()
    {
        const double Kept = 1 - EpochWeight;
        var seconds = (anchor.Now - _epochStart)?.TotalSeconds ?? 0;
        _past = ((Kept * _past.Requests) + _epoch.Requests, (Kept * _past.Tad) + _epoch.Tad, (Kept * _past.Seconds) + seconds);
        (_epoch, _epochStart) = (default, anchor.Now);
    }

    public void Save(ItemWriter writer)
    {
        writer.WriteTable(_tad);
        writer.Write(_past.Requests);
        writer.Write(_past.Tad);
        writer.Write(_past.Seconds);
    }

    public void Restore(ItemReader reader)
    {
        reader.ReadTable(_tad);
        _past =
            (reader.ReadNumber(0, double.MaxValue), reader.ReadNumber(0, double.MaxValue), reader.ReadNumber(0, double.MaxValue));
    }
}
