using System.Diagnostics;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Contacts;

/// <summary>
/// The bytes of a <see cref="PeerMessage"/>: a kind, then a tag of the catalog that its item numbers refer to, then its fields.
/// A later release may add kinds and append fields, so a reader passes over both.
/// </summary>
internal static class MessageCodec
{
    private enum Kind : byte
    {
        Greeting = 1,
        Arrival = 2,
        CargoChanged = 3,
        Reports = 4,
        LoadRequest = 5,
        LoadPlan = 6,
        Ask = 7,
        Answer = 8,
        Release = 9,
    }

    public static byte[] Encode(PeerMessage message, Catalog catalog)
    {
        using var writer = new ItemWriter(catalog, ItemNaming.ByIndex);
        switch (message)
        {
            case Greeting greeting:
                Begin(Kind.Greeting);
                writer.WriteCount(greeting.Catalog.Version);
                writer.WriteHash(greeting.Catalog.Hash);
                writer.WriteCount(greeting.Catalog.Bytes);
                writer.WriteList(greeting.Known, mark =>
                {
                    writer.Write(mark.Anchor);
                    writer.WriteCount(mark.Sequence);
                    writer.WriteCount(mark.Epoch);
                });
                break;
            case Arrival arrival:
                Begin(Kind.Arrival);
                writer.WriteCount(arrival.Visit);
                writer.WriteOptional(arrival.Group, writer.Write);
                writer.WriteOptional(arrival.Vitals, writer.WriteVitals);
                writer.WriteSet(arrival.Cargo);
                break;
            case CargoChanged changed:
                Begin(Kind.CargoChanged);
                writer.WriteSet(changed.Cargo);
                break;
            case Reports reports:
                Begin(Kind.Reports);
                writer.WriteList(reports.Newer, writer.WriteReport);
                break;
            case LoadRequest request:
                Begin(Kind.LoadRequest);
                writer.WriteCount(request.Capacity.Amount);
                writer.Write(request.Capacity.CountsItems);
                writer.WriteList(request.Route, writer.Write);
                writer.Write(request.Leaving);
                break;
            case LoadPlan plan:
                Begin(Kind.LoadPlan);
                writer.WriteItems(plan.Items);
                break;
            case Ask ask:
                Begin(Kind.Ask);
                writer.WriteItem(ask.Item);
                writer.WriteList(ask.Route, writer.Write);
                writer.Write(ask.OverUplink);
                break;
            case Answer answer:
                Begin(Kind.Answer);
                writer.WriteItem(answer.Item);
                writer.Write((byte)answer.Source);
                writer.Write(answer.IsOriginFault);
                break;
            case Release release:
                Begin(Kind.Release);
                writer.WriteItem(release.Item);
                break;
            default:
                throw new UnreachableException($"{message.GetType().Name} has no encoding.");
        }

        return writer.ToArray();

        void Begin(Kind kind)
        {
            writer.Write((byte)kind);
            writer.Write(catalog.Stamp.Hash.Prefix);
        }
    }

    /// <returns>Null for a message of an unknown kind, or one written under another catalog.</returns>
    /// <exception cref="InvalidDataException">The message is malformed, or holds an absurd value.</exception>
    public static PeerMessage? Decode(byte[] bytes, Catalog catalog) => ItemReader.Read(bytes, catalog, ItemNaming.ByIndex, Read);

    private static PeerMessage? Read(ItemReader reader)
    {
        var kind = (Kind)reader.ReadByte();
        var sameCatalog = reader.ReadUInt64() == reader.Catalog.Stamp.Hash.Prefix;
        return kind switch
        {
            Kind.Greeting => new Greeting(
                new CatalogStamp(reader.ReadCount(), reader.ReadHash(), reader.ReadCount(CatalogStamp.MaxBytes)),
                reader.ReadList(
                    () => new ReportMark(reader.ReadName(), reader.ReadCount(), reader.ReadCount()), FleetPlan.MaxNodes)),
            _ when !sameCatalog => null,
            Kind.Arrival => new Arrival(
                reader.ReadCount(),
                reader.ReadOptional(reader.ReadName),
                reader.ReadOptional(reader.ReadVitals),
                reader.ReadSet()),
            Kind.CargoChanged => new CargoChanged(reader.ReadSet()),
            Kind.Reports => new Reports(reader.ReadList(reader.ReadReport, FleetPlan.MaxNodes)),
            Kind.LoadRequest => new LoadRequest(
                new Capacity(reader.ReadCount(), reader.ReadBoolean()),
                reader.ReadList(reader.ReadName, FleetPlan.MaxNodes),
                reader.ReadBoolean()),
            Kind.LoadPlan => new LoadPlan(reader.ReadItems()),
            Kind.Ask => new Ask(reader.ReadItem(), reader.ReadList(reader.ReadName, FleetPlan.MaxNodes), reader.ReadBoolean()),
            Kind.Answer => new Answer(
                reader.ReadItem(),
                (Source)reader.ReadByte() is (Source.Neighbour or Source.Uplink) and var source ? source : Source.Unserved,
                reader.ReadBoolean()),
            Kind.Release => new Release(reader.ReadItem()),
            _ => null,
        };
    }
}
