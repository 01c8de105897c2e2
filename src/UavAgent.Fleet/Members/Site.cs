using System.Text.Json.Serialization;
using UavAgent.Core.Fleet;

namespace UavAgent.Fleet.Members;

/// <summary>A community, over which an anchor hovers.</summary>
/// <param name="Title">Its name, as people write it.</param>
/// <param name="HeightMetres">How high above the ground the anchor hovers; null for the fleet's usual height.</param>
/// <param name="ElevationMetres">The ground's height above the sea, if it is known.</param>
internal sealed record Site(
    string Title, double Latitude, double Longitude, double? HeightMetres = null, double? ElevationMetres = null)
{
    [JsonIgnore]
    public GeoPoint Position => new(Latitude, Longitude);

    public bool IsCalled(string title) => Title.Equals(title, StringComparison.OrdinalIgnoreCase);
}
