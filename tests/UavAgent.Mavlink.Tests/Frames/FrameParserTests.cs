using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Frames;

public sealed class FrameParserTests
{
    private const int Seeds = 300;

    private readonly FrameParser _parser = new();
    private readonly FrameWriter _writer = new(Sample.Autopilot);

    [Fact]
    public void Crc_OfTheStandardCheckString_IsThatOfMcrf4xx() => Assert.Equal(0x6F91, Crc.Of("123456789"u8));

    [Fact]
    public void Parse_AnyFramesCutAnywhere_ReturnsThemAllAndSkipsNothing()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var frames = RandomFrames(random);
            var parser = new FrameParser();

            var found = ParseInPieces(parser, [.. frames.SelectMany(frame => frame)], random);

            Assert.Equal(frames, found.Select(frame => frame.Bytes));
            Assert.Equal(0, parser.SkippedBytes);
        }
    }

    [Fact]
    public void Parse_FramesAmongNoiseAndBrokenFrames_LosesNoneAndInventsNone()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var frames = RandomFrames(random);
            byte[] stream = [.. frames.SelectMany(frame => Noise(random).Concat(frame))];
            var parser = new FrameParser();

            var found = ParseInPieces(parser, stream, random);

            Assert.Equal(frames, found.Select(frame => frame.Bytes));
            Assert.Equal(stream.Length - frames.Sum(frame => frame.Length), parser.SkippedBytes);
            Assert.All(found, frame => Assert.Equal(frame.Bytes, stream.AsSpan((int)frame.Offset, frame.Bytes.Length)));
        }
    }

    [Fact]
    public void Parse_EndlessNoise_HoldsLessThanOneFrame()
    {
        var random = new Random(1);
        for (long fed = 0; fed < 500_000;)
        {
            var noise = new byte[random.Next(1000)];
            random.NextBytes(noise);
            fed += noise.Length;

            Assert.Empty(_parser.Parse(noise));
            Assert.InRange(fed - _parser.SkippedBytes, 0, 279);
        }
    }

    [Fact]
    public void Parse_AnyOneBitFlipped_DropsThatFrameOnly()
    {
        var next = _writer.Write(Sample.Heartbeat);
        var frame = _writer.Write(Sample.Position);
        for (var bit = 0; bit < frame.Length * 8; bit++)
        {
            byte[] stream = [.. frame, .. next];
            stream[bit / 8] ^= (byte)(1 << (bit % 8));
            var parser = new FrameParser();

            Assert.Equal(next, Assert.Single(parser.Parse(stream).Concat(parser.Flush())).Bytes);
        }
    }

    [Fact]
    public void Parse_BootTextFirst_FindsTheFrame() => Assert.Equal(
        Sample.Heartbeat,
        Assert.Single(_parser.Parse([.. "\n\nInit ArduCopter\n"u8, .. _writer.Write(Sample.Heartbeat)])).Message);

    [Theory]
    [InlineData(0x00, 0x00, 1)]
    [InlineData(0x00, 0xFF, 1)]
    [InlineData(0x02, 0x00, 0)]
    [InlineData(0x80, 0x00, 0)]
    public void Parse_UnknownFlags_DropsOnlyIncompatibleFrames(byte incompatible, byte compatible, int frames) =>
        Assert.Equal(frames, _parser.Parse(Build(46, 11, [5], incompatible, compatible)).Count);

    [Fact]
    public void Parse_PayloadLongerThanWeKnow_ReadsTheKnownFields() =>
        Assert.Equal(new MissionItemReached(0x0105), Sample.Parse(Build(46, 11, [5, 1, 9, 9, 9])).Message);

    [Fact]
    public void Parse_UnknownMessageSeenTwice_SkipsItWholeWithWhatItCarries()
    {
        _parser.Parse(Build(385, 147, [1, 2, 3]));

        var found = _parser.Parse([.. Build(385, 147, _writer.Write(Sample.Position)), .. _writer.Write(Sample.Heartbeat)]);

        Assert.Equal(Sample.Heartbeat, Assert.Single(found).Message);
        Assert.Equal(1, _parser.ForeignFrames);
    }

    [Fact]
    public void Flush_FrameHeldUpByAFalseStart_ReleasesIt()
    {
        Assert.Empty(_parser.Parse([0xFE, 200, .. _writer.Write(Sample.Heartbeat)]));
        Assert.Equal(Sample.Heartbeat, Assert.Single(_parser.Flush()).Message);
    }

    [Fact]
    public void Flush_InTheMiddleOfAFrame_KeepsIt()
    {
        var frame = _writer.Write(Sample.Position);
        _parser.Parse(frame.AsSpan(0, 15));

        Assert.Empty(_parser.Flush());
        Assert.Equal(Sample.Position, Assert.Single(_parser.Parse(frame.AsSpan(15))).Message);
    }

    [Fact]
    public void Write_AllZeroPayload_KeepsOneByteAndReadsBack()
    {
        var frame = _writer.Write(new MissionCurrent(0));

        Assert.Equal(1, frame[1]);
        Assert.Equal(new MissionCurrent(0), Sample.Parse(frame).Message);
    }

    [Fact]
    public void Write_Version1_LeavesOutExtensions() =>
        Assert.Equal(
            new MissionCurrent(3), Sample.Parse(_writer.Write(new MissionCurrent(3, Total: 8), MavlinkVersion.V1)).Message);

    [Fact]
    public void Write_TextTooLong_CutsBetweenCharacters() => Assert.Equal(
        new StatusText(Severity.Info, new string('न', 16)),
        Sample.Parse(_writer.Write(new StatusText(Severity.Info, new string('न', 40)))).Message);

    private static byte[] Build(int id, byte crcExtra, byte[] payload, byte incompatible = 0, byte compatible = 0)
    {
        byte[] body = [(byte)payload.Length, incompatible, compatible, 0, 1, 1, (byte)id, (byte)(id >> 8), 0, .. payload];
        var crc = Crc.Of([.. body, crcExtra]);
        return [0xFD, .. body, (byte)crc, (byte)(crc >> 8)];
    }

    private static List<byte[]> RandomFrames(Random random) =>
        [.. Enumerable.Range(0, 20).Select(_ => RandomFrame(random, true))];

    private static byte[] RandomFrame(Random random, bool maySign) =>
        new FrameWriter(
            new((byte)random.Next(256), (byte)random.Next(256)), maySign && random.Next(3) == 0 ? new(Sample.Key) : null)
            .Write(
                Sample.RandomMessage(MessageKind.All[random.Next(MessageKind.All.Count)], random),
                random.Next(3) == 0 ? MavlinkVersion.V1 : MavlinkVersion.V2);

    /// <summary>Nothing, bytes that are rich in magic, or a frame that stops before its checksum.</summary>
    private static byte[] Noise(Random random) => random.Next(3) switch
    {
        0 => [],
        1 => [.. Enumerable.Range(0, random.Next(40))
            .Select(_ => (byte)(random.Next(5) == 0 ? random.Next(0xFD, 0xFF) : random.Next(256)))],
        _ => RandomFrame(random, maySign: false) is var frame ? frame[..random.Next(frame.Length - 1)] : [],
    };

    private static List<Frame> ParseInPieces(FrameParser parser, byte[] stream, Random random) =>
        [.. stream.Chunk(random.Next(1, 300)).SelectMany(piece => parser.Parse(piece)), .. parser.Flush()];
}
