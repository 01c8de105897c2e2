using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using UavAgent.Core.Caching;
using UavAgent.Core.Fleet;

namespace UavAgent.Web.People;

/// <summary>
/// <c>PUT /api/positions</c>: where the people around an anchor are just now. It is on the admin port, because whoever can send
/// it can sway the cache. Nothing reads positions back, and no answer repeats one.
/// </summary>
internal static class PositionsRoute
{
    public const string Path = "/api/positions";

    public const int MaxBodyBytes = 512 << 10;

    private static readonly JsonSerializerOptions Strict =
        new(JsonSerializerOptions.Web) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    /// <param name="take">False if the anchor does not know where it is.</param>
    public static void Map(WebApplication app, Func<IReadOnlyList<GeoPoint>, Task<bool>> take) =>
        app.MapPut(Path, async context =>
        {
            if (await TakeAsync(context, take) is var (status, problem))
            {
                await context.SendFreshAsync(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes($"{problem}\n"));
            }
            else
            {
                context.Response.StatusCode = StatusCodes.Status204NoContent;
            }
        });

    private static async Task<(int Status, string Problem)?> TakeAsync(
        HttpContext context, Func<IReadOnlyList<GeoPoint>, Task<bool>> take)
    {
        var tooLarge = (StatusCodes.Status413PayloadTooLarge,
            $"A survey has at most {Audience.MaxPositions} positions and {MaxBodyBytes >> 10} KiB. Send the nearest.");
        context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize = MaxBodyBytes;
        Survey? survey;
        try
        {
            survey = await JsonSerializer.DeserializeAsync<Survey>(context.Request.Body, Strict, context.RequestAborted);
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            return tooLarge;
        }
        catch (JsonException)
        {
            survey = null;
        }

        return survey is null
            ? (StatusCodes.Status400BadRequest, """Write {"positions": [{"latitude": -35.363, "longitude": 149.165}]}.""")
            : survey.Positions.Count > Audience.MaxPositions ? tooLarge
            : survey.Positions.FindIndex(at => at is not { Latitude: >= -90 and <= 90, Longitude: >= -180 and <= 180 })
                is >= 0 and var wrong
            ? (StatusCodes.Status400BadRequest, $"positions[{wrong}] is not on Earth. Give decimal degrees.")
            : await take(survey.Positions.ConvertAll(at => new GeoPoint(at!.Latitude, at.Longitude))) ? null
            : (StatusCodes.Status409Conflict, "This anchor does not know where it is. It needs a fix, or a place in a fleet.");
    }

    private sealed record Survey(List<Position?> Positions);

    private sealed record Position(double Latitude, double Longitude);
}
