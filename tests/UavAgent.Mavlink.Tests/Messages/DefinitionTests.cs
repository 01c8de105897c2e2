using System.Collections;
using System.Globalization;
using System.Text;
using System.Xml.Linq;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Tests.Messages;

/// <summary>Works out each layout and CRC_EXTRA from the official XML, and holds the codec to them.</summary>
public sealed class DefinitionTests
{
    private static readonly Lazy<List<XElement>> Dialects = new(() =>
        [.. Directory.GetFiles(Needs.SharedFile("data/mavlink/definitions"), "*.xml").Select(path => XElement.Load(path))]);

    public static TheoryData<string> Names => [.. MessageKind.All.Select(kind => kind.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Kind_AgainstTheXml_HasItsIdLengthsAndCrcExtra(string name)
    {
        var fields = WireOrder(name);
        var basic = fields.FindAll(field => !field.IsExtension);
        var seed = $"{name} " + string.Concat(
            basic.Select(field => $"{field.Type} {field.Name} {(field.IsArray ? (char)field.Count : "")}"));
        var crc = Crc.Of(Encoding.ASCII.GetBytes(seed));

        var kind = MessageKind.All.Single(kind => kind.Name == name);

        Assert.Equal((int)Definition(name).Attribute("id"), (int)kind.Id);
        Assert.Equal((byte)(crc ^ (crc >> 8)), kind.CrcExtra);
        Assert.Equal(basic.Sum(field => field.Size * field.Count), kind.BaseLength);
        Assert.Equal(fields.Sum(field => field.Size * field.Count), kind.FullLength);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ReadAndWrite_AgainstTheXml_PutEveryFieldInItsPlaceWithItsType(string name)
    {
        var kind = MessageKind.All.Single(kind => kind.Name == name);

        // No two neighbouring bytes are alike, and numbers have their top bit set so that a wrong sign shows.
        var fields = WireOrder(name);
        var payload = fields.SelectMany(field => Enumerable.Repeat(field.Type == "char", field.Size * field.Count))
            .Select((isText, offset) => (byte)(isText ? 'A' + (offset % 26) : 0x80 + (offset % 120))).ToArray();

        var message = kind.Read(new PayloadReader(payload));
        var written = new byte[payload.Length];
        message.Write(new PayloadWriter(written));

        Assert.Equal(payload, written);
        using var expected = new BinaryReader(new MemoryStream(payload));
        Assert.All(fields, field =>
            Assert.Equal(
                Enumerable.Range(0, field.Count).Select(_ => Read(expected, field.Type)).ToList(), Values(message, field.Name)));
    }

    [Theory]
    [InlineData(MavCommand.SetMessageInterval, "MAV_CMD_SET_MESSAGE_INTERVAL")]
    [InlineData(MavCommand.RequestMessage, "MAV_CMD_REQUEST_MESSAGE")]
    [InlineData(MavCommand.DoJump, "MAV_CMD_DO_JUMP")]
    [InlineData(MavCommand.DoJumpTag, "MAV_CMD_DO_JUMP_TAG")]
    [InlineData(MavCommand.JumpTag, "MAV_CMD_JUMP_TAG")]
    [InlineData(MavCommand.LoiterTime, "MAV_CMD_NAV_LOITER_TIME")]
    [InlineData(MavCommand.LoiterUnlimited, "MAV_CMD_NAV_LOITER_UNLIM")]
    [InlineData(MavCommand.NavDelay, "MAV_CMD_NAV_DELAY")]
    [InlineData(ComponentType.OnboardController, "MAV_TYPE_ONBOARD_CONTROLLER")]
    [InlineData(ComponentType.Gimbal, "MAV_TYPE_GIMBAL")]
    [InlineData(ComponentType.Adsb, "MAV_TYPE_ADSB")]
    [InlineData(AutopilotKind.Invalid, "MAV_AUTOPILOT_INVALID")]
    [InlineData(BaseModes.Armed, "MAV_MODE_FLAG_SAFETY_ARMED")]
    [InlineData(EkfEstimates.AbsolutePosition, "EKF_POS_HORIZ_ABS")]
    [InlineData(GpsFix.Fix3D, "GPS_FIX_TYPE_3D_FIX")]
    [InlineData(MissionResult.Denied, "MAV_MISSION_DENIED")]
    [InlineData(MissionState.Complete, "MISSION_STATE_COMPLETE")]
    public void Constant_AgainstTheXml_HasItsValue(object ours, string entry) => Assert.Equal(
        (int)Dialects.Value.Descendants("entry").First(each => each.Attribute("name").Value == entry).Attribute("value"),
        Convert.ToInt32(ours, CultureInfo.InvariantCulture));

    /// <summary>The elements of the property that is named after an XML field.</summary>
    internal static List<double> Values(IMessage message, string field)
    {
        var name = field == "param_value" ? "value" : field.Replace("_", "", StringComparison.Ordinal);
        var value = message.GetType().GetProperties().Single(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        var elements = value.GetValue(message) as IEnumerable ?? new[] { value.GetValue(message) };
        return [.. elements.Cast<IConvertible>().Select(each => each is char c ? c : each.ToDouble(provider: null))];
    }

    private static XElement Definition(string name) =>
        Dialects.Value.Descendants("message").Single(message => message.Attribute("name").Value == name);

    private static List<Field> WireOrder(string name) =>
    [
        .. Definition(name).Elements("field").Select(Field.From)
            .OrderBy(field => field.IsExtension).ThenByDescending(field => field.IsExtension ? 0 : field.Size),
    ];

    private static double Read(BinaryReader from, string type) => type switch
    {
        "char" or "uint8_t" => (double)from.ReadByte(),
        "int8_t" => from.ReadSByte(),
        "uint16_t" => from.ReadUInt16(),
        "int16_t" => from.ReadInt16(),
        "uint32_t" => from.ReadUInt32(),
        "int32_t" => from.ReadInt32(),
        "uint64_t" => from.ReadUInt64(),
        "int64_t" => from.ReadInt64(),
        _ => from.ReadSingle(),
    };

    private sealed record Field(string Name, string Type, bool IsArray, int Count, bool IsExtension)
    {
        public int Size => Type switch
        {
            "char" => 1,
            "float" => 4,
            _ => int.Parse(string.Concat(Type.Where(char.IsAsciiDigit)), CultureInfo.InvariantCulture) / 8,
        };

        public static Field From(XElement field)
        {
            var type = field.Attribute("type").Value.Replace("_mavlink_version", "", StringComparison.Ordinal).Split('[', ']');
            return new(
                field.Attribute("name").Value, type[0], type.Length > 1,
                type.Length > 1 ? int.Parse(type[1], CultureInfo.InvariantCulture) : 1,
                field.ElementsBeforeSelf("extensions").Any());
        }
    }
}
