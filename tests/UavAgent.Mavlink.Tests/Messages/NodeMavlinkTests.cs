using System.Diagnostics;
using System.Text.Json;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Messages;

/// <summary>Has an independent implementation read what the agent sends.</summary>
public sealed class NodeMavlinkTests
{
    private const string Passphrase = "a test passphrase";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Decode_EverythingTheAgentSends_GivesTheSameFieldsAndSignature(bool withKey)
    {
        var key = withKey && SigningKey.TryParse(Passphrase, out var parsed) ? parsed : null;
        var bench = new Bench(new() { SigningKey = key }, new BenchAutopilot(key));
        bench.Companion.Reports.Say("Contact with anchor 2", Severity.Notice);
        bench.Companion.Reports.Set("CACHE_HITS", 0.75f);
        bench.Companion.Parameters.Read("SERIAL2_PROTOCOL", _ => { });
        var sent = bench.Run(4).Sent.ConvertAll(each => each.Frame);

        var decoded = await DecodeAsync([.. sent.SelectMany(frame => frame.Bytes)]);

        Assert.Equal(8, sent.DistinctBy(frame => frame.Id).Count());
        Assert.Equal(sent.Select(frame => MessageKind.Of(frame.Message).Name), decoded.Select(frame => frame.Name));
        foreach (var (ours, theirs) in sent.Zip(decoded))
        {
            Assert.Equal(("7/191", withKey), (theirs.Sender, theirs.SignatureMatches));
            Assert.NotEmpty(theirs.Fields);
            Assert.All(theirs.Fields, field => Assert.Equal(
                DefinitionTests.Values(ours.Message, field.Key),
                field.Value.ValueKind == JsonValueKind.String
                    ? field.Value.GetString().Select(c => (double)c)
                    : [field.Value.GetDouble()]));
        }
    }

    private static async Task<List<Decoded>> DecodeAsync(byte[] frames)
    {
        var folder = Path.Combine(Needs.RepositoryRoot, "tests", "UavAgent.Mavlink.Tests", "node");
        Needs.That(Directory.Exists(Path.Combine(folder, "node_modules", "node-mavlink")), $"npm install in {folder}");
        var script = Path.Combine(folder, "decode.js");
        using var node = Process.Start(new ProcessStartInfo(Needs.Program("node"), [script, Passphrase])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
        await node.StandardInput.BaseStream.WriteAsync(frames);
        node.StandardInput.Close();
        var lines = (await node.StandardOutput.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => JsonSerializer.Deserialize<Decoded>(line, JsonSerializerOptions.Web))];
    }

    private sealed record Decoded(string Name, string Sender, bool SignatureMatches, Dictionary<string, JsonElement> Fields);
}
