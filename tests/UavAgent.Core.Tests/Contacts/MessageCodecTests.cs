using UavAgent.Core.Anchor;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;

namespace UavAgent.Core.Tests.Contacts;

public class MessageCodecTests
{
    private static readonly Catalog Library = Libraries.Numbered(300);

    [Fact]
    public void Decode_AnyEncodedMessage_GivesItBack()
    {
        for (var seed = 0; seed < 500; seed++)
        {
            var sent = RandomMessage(new Random(seed));

            var received = MessageCodec.Decode(MessageCodec.Encode(sent, Library), Library);

            Assert.Equivalent(Plain(sent), Plain(received), strict: true);
        }
    }

    [Fact]
    public void Decode_DamagedBytes_GivesASoundMessageOrInvalidData()
    {
        var refused = 0;
        for (var seed = 0; seed < 20_000; seed++)
        {
            var random = new Random(seed);
            var bytes = MessageCodec.Encode(RandomMessage(random), Library);
            for (var hits = random.Next(1, 4); hits > 0; hits--)
            {
                bytes[random.Next(bytes.Length)] = (byte)(random.Next(2) == 0 ? 0xFF : random.Next(256));
            }

            try
            {
                // Whatever is accepted must be within the catalog, and fit to pass on.
                if (MessageCodec.Decode(random.Next(4) == 0 ? bytes[..random.Next(bytes.Length)] : bytes, Library) is { } message)
                {
                    Assert.All((message as LoadPlan)?.Items ?? [], item => Assert.InRange(item, 0, Library.Count - 1));
                    Assert.IsType(
                        message.GetType(), Record.Exception(() => MessageCodec.Encode(message, Library)) ?? (object)message);
                }
            }
            catch (InvalidDataException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 5_000, 19_000);
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    [InlineData(-1e20f)]
    public void Decode_ModelWithAnAbsurdValue_IsRefused(float value)
    {
        foreach (var model in (ModelTable[])[new("q", [1, 2], [[1, value]], []), new("q", [], [], [value])])
        {
            var report = new AnchorReport("a", 1, 1, new ItemSet(Library.Count), [], default, model, null);
            var bytes = MessageCodec.Encode(new Reports([new AgedReport(report, TimeSpan.Zero)]), Library);

            Assert.Throws<InvalidDataException>(() => MessageCodec.Decode(bytes, Library));
        }
    }

    [Fact]
    public void Decode_FromALaterRelease_PassesOverNewKindsAndNewFields()
    {
        var plan = MessageCodec.Encode(new LoadPlan([7, 3]), Library);

        Assert.Equal([7, 3], Assert.IsType<LoadPlan>(MessageCodec.Decode([.. plan, 1, 2, 3], Library)).Items);
        Assert.Null(MessageCodec.Decode([200, .. plan[1..]], Library));
    }

    [Fact]
    public void Decode_WrittenUnderAnotherCatalog_IsPassedOver() =>
        Assert.Null(MessageCodec.Decode(MessageCodec.Encode(new LoadPlan([7]), Library), Libraries.Of(2, Library.Items)));

    private static PeerMessage RandomMessage(Random random) => random.Next(9) switch
    {
        0 => new Greeting(Library.Stamp, [new ReportMark("a", random.NextInt64(1L << 50), random.Next())]),
        1 => new Arrival(random.Next(), random.Next(2) == 0 ? null : "pair", RandomVitals(random), RandomSet(random)),
        2 => new CargoChanged(RandomSet(random)),
        3 => new Reports([.. Enumerable.Range(0, random.Next(3)).Select(_ => RandomReport(random))]),
        4 => new LoadRequest(new Capacity(random.NextInt64(1L << 50), random.Next(2) == 0), ["b", "c"], random.Next(2) == 0),
        5 => new Ask(random.Next(Library.Count), ["b", "c"], random.Next(2) == 0),
        6 => new Answer(random.Next(Library.Count), random.GetItems([Source.Neighbour, Source.Uplink, Source.Unserved], 1)[0]),
        7 => new Release(random.Next(Library.Count)),
        _ => new LoadPlan(RandomSet(random).ToArray()),
    };

    private static AgedReport RandomReport(Random random)
    {
        var items = RandomSet(random).ToArray();

        // Powers of two come through 16-bit floats exactly.
        var model = new ModelTable("q", items, [[.. items.Select(item => MathF.Pow(-2, item % 9))]], [random.NextDouble()]);
        var wants = items.Take(5)
            .Select(item => new Want(item, random.Next(9), TimeSpan.FromMilliseconds(random.Next())))
            .ToList();
        var availability = new AvailabilityReport(new EpochCounts(9, 5, random.Next(6)), default);
        return new AgedReport(
            new AnchorReport(
                "a", random.Next(), random.Next(), RandomSet(random), wants, availability, model, RandomVitals(random))
            {
                Reach = random.Next(2) == 0 ? null : new Reach(["b"], random.Next(2) == 0, random.Next(2) == 0),
            },
            TimeSpan.FromSeconds(random.Next(9999)));
    }

    private static Vitals RandomVitals(Random random) => random.Next(3) switch
    {
        0 => null,
        1 => new Vitals(null, null),
        _ => new Vitals(new GeoPoint(random.NextDouble() * -90, random.NextDouble() * 180), random.Next(101)),
    };

    private static ItemSet RandomSet(Random random) =>
        new(Library.Count, Enumerable.Range(0, random.Next(30)).Select(_ => random.Next(Library.Count)));

    /// <summary>Sets show their items, so that two messages can be compared member by member.</summary>
    private static object Plain(PeerMessage message) => message switch
    {
        Arrival arrival => new { arrival, Items = arrival.Cargo.ToArray() },
        CargoChanged changed => changed.Cargo.ToArray(),
        Reports reports => new { reports, Items = reports.Newer.Select(aged => aged.Report.Holdings.ToArray()).ToList() },
        _ => message,
    };
}
