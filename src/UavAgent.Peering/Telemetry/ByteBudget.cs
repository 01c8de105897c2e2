namespace UavAgent.Peering.Telemetry;

/// <summary>
/// Spreads a daily budget over the day, so that reports slow down instead of stopping by noon. It is a token bucket that
/// holds an hour's share and refills with the other 23: no 24 hours cost more than the budget and one last report.
/// </summary>
internal sealed class ByteBudget(long bytesPerDay, TimeProvider time)
{
    private readonly double _capacity = bytesPerDay / 24.0;
    private double _credit = bytesPerDay / 24.0;
    private long _updated = time.GetTimestamp();

    public bool HasCredit
    {
        get
        {
            var now = time.GetTimestamp();
            _credit = Math.Min(_capacity, _credit + ((bytesPerDay - _capacity) * time.GetElapsedTime(_updated, now).TotalDays));
            _updated = now;
            return _credit > 0;
        }
    }

    public void Spend(long bytes) => _credit -= bytes;
}
