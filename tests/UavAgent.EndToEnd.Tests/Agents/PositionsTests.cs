using System.Net;
using System.Text;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Agents;

public class PositionsTests
{
    private const string Frpl = """  "policy": "frpl", "tuning": { "periodSeconds": 1 }  """;
    private const double Latitude = 0.00123457, Longitude = 0.00176543;

    private static readonly string Person =
        FormattableString.Invariant($$"""{"latitude":{{Latitude}},"longitude":{{Longitude}}}""");

    [Fact]
    public async Task Positions_PutOnTheAdminPort_AreTakenAndReachNoFileLogStatusOrNeighbour()
    {
        await using var bed = await new TestBed().Add("map", 1000).PublishAsync();
        var b = await (await bed.NeighbourAsync("b", next: null, Frpl)).ServingAsync();
        var a = await (await bed.NeighbourAsync("a", b, Frpl)).ServingAsync();
        await a.GetAsync("map");

        Assert.Equal(HttpStatusCode.NoContent, await PutAsync(a.Admin, Survey(50)));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, await PutAsync(a.Portal, Survey(50)));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await a.Admin.GetAsync("/api/positions")).StatusCode);

        var rounds = (int)(await b.StatusAsync())["federationRounds"];
        await b.UntilAsync(status => (int)status["federationRounds"] > rounds + 2);
        var status = await a.StatusAsync();
        Assert.Equal(1, (int)status["activeClients"]);
        Assert.Equal((0, 0), (await a.StopAsync(), await b.StopAsync()));
        var files = ((string[])["a", "b"])
            .SelectMany(node => Directory.GetFiles(bed.Folder[node], "*", SearchOption.AllDirectories));

        // As text, as doubles, and as the coarse offset that the policy is given.
        byte[][] traces =
        [
            "123457"u8.ToArray(), BitConverter.GetBytes(Latitude), BitConverter.GetBytes(Longitude),
            [.. BitConverter.GetBytes(200f), .. BitConverter.GetBytes(125f)],
        ];
        foreach (var bytes in files.Select(File.ReadAllBytes).Append(Encoding.UTF8.GetBytes($"{status}{a.Log}{b.Log}")))
        {
            Assert.All(traces, trace => Assert.Equal(-1, bytes.AsSpan().IndexOf(trace)));
        }
    }

    [Fact]
    public async Task Positions_ThatAreWrongTooManyOrForAnAnchorWithNoPlace_AreRefused()
    {
        await using var bed = await new TestBed().Add("map", 1000).PublishAsync();
        var lone = await (await bed.LoneAnchorAsync(Frpl)).ServingAsync();
        string[] wrong =
        [
            "", "null", "{}", """{"positions":null}""", """{"positions":[null]}""", """{"positions":[{"latitude":1}]}""",
            """{"positions":[{"latitude":91,"longitude":0}]}""", """{"positions":[{"latitude":"NaN","longitude":0}]}""",
        ];

        foreach (var body in wrong)
        {
            Assert.Equal((body, HttpStatusCode.BadRequest), (body, await PutAsync(lone.Admin, body)));
        }

        Assert.Equal(HttpStatusCode.Conflict, await PutAsync(lone.Admin, Survey(4096)));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, await PutAsync(lone.Admin, Survey(4097)));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, await PutAsync(lone.Admin, Survey(1) + new string(' ', 512 << 10)));
    }

    private static string Survey(int people) => $$"""{"positions":[{{string.Join(',', Enumerable.Repeat(Person, people))}}]}""";

    private static async Task<HttpStatusCode> PutAsync(HttpClient port, string body)
    {
        using var request = new HttpRequestMessage(HttpMethod.Put, "/api/positions") { Content = new StringContent(body) };
        request.Headers.ExpectContinue = true;
        using var response = await port.SendAsync(request);
        return response.StatusCode;
    }
}
