namespace UavAgent.Core.Fleet;

/// <summary>A place on the ground, in degrees.</summary>
internal readonly record struct GeoPoint(double Latitude, double Longitude)
{
    public const double EarthRadiusMetres = 6_371_000;

    /// <summary>The great-circle distance, by the haversine formula, which holds across the date line.</summary>
    public double MetresTo(GeoPoint other)
    {
        var north = Math.Sin(double.DegreesToRadians(other.Latitude - Latitude) / 2);
        var east = Math.Sin(double.DegreesToRadians(other.Longitude - Longitude) / 2);
        var narrowing = Math.Cos(double.DegreesToRadians(Latitude)) * Math.Cos(double.DegreesToRadians(other.Latitude));
        return 2 * EarthRadiusMetres * Math.Asin(Math.Min(1, Math.Sqrt((north * north) + (narrowing * east * east))));
    }

    /// <summary>The point a short way off; accurate over the few kilometres that a drone flies.</summary>
    public GeoPoint Offset(double northMetres, double eastMetres) => new(
        Latitude + double.RadiansToDegrees(northMetres / EarthRadiusMetres),
        Math.IEEERemainder(
            Longitude + double.RadiansToDegrees(eastMetres / (EarthRadiusMetres * Math.Cos(double.DegreesToRadians(Latitude)))),
            360));
}
