using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Faults;

/// <summary>Data folders that releases wrote. They are never made again: each later release must open them whole.</summary>
public class ReleasedStoreTests
{
    [Fact]
    public async Task AnchorOfRelease01_OpensWithItsCatalogCacheModelCountersAndWaitingRequest()
    {
        using var folder = new TempFolder();
        var fixture = Path.Combine(Needs.RepositoryRoot, "tests/UavAgent.EndToEnd.Tests/Faults/anchor-0.1.tar.gz");
        await using (var archive = new GZipStream(File.OpenRead(fixture), CompressionMode.Decompress))
        {
            await TarFile.ExtractToDirectoryAsync(archive, Directory.CreateDirectory(folder["data"]).FullName, false);
        }

        using var anchor = await AgentProcess.StartAsync(folder.Path, new() { ["capacity"] = 8, ["policy"] = "fedmab-plus" });

        var status = await anchor.StatusAsync();
        Assert.Equal(
            [1797753102665, 30, 54, 18, 13985, 2, 1, 1],
            "catalogVersion catalogItems requests available uplinkBytes contacts federationRounds pending"
                .Split(' ').Select(key => (long)status[key]));
        var kept = (await anchor.Admin.GetFromJsonAsync<JsonNode>("/api/inventory"))["kept"].AsArray();
        Assert.Equal(8, kept.Count);

        // Its share of the 54 requests, give or take what has faded. One request more or fewer would be 1.9 points.
        var why = (string)kept.Single(item => (string)item["id"] == "maps/Sample_026.txt")["why"];
        Assert.Equal(100.0 * 7 / 54, double.Parse(why.Split(' ', '%')[2], CultureInfo.InvariantCulture), tolerance: 0.5);
        Assert.StartsWith("File 26, line 1.", Encoding.ASCII.GetString((await anchor.GetAsync("maps/Sample_026.txt")).Body));
        var poll = await anchor.Portal.GetAsync("/content/maps/Sample_001.txt?ticket=5774f370af24afe2");
        Assert.Equal(HttpStatusCode.Accepted, poll.StatusCode);
        Assert.Contains("ticket=5774f370af24afe2", poll.Headers.Location.OriginalString);
    }
}
