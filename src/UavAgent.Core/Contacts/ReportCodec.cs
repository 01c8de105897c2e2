using UavAgent.Core.Fleet;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Contacts;

/// <summary>The bytes of an <see cref="AnchorReport"/>, on the link and in the store. Reading refuses absurd values.</summary>
internal static class ReportCodec
{
    private const byte UnknownBattery = byte.MaxValue;

    /// <summary>
    /// Cells are 16-bit floats, scaled so that the largest of a column lands here, near the top of their range.
    /// </summary>
    private const float FullScale = 32768;

    public static void WriteReport(this ItemWriter writer, AgedReport aged)
    {
        var report = aged.Report;
        writer.Write(report.Anchor);
        writer.WriteCount(report.Sequence);
        writer.WriteCount(report.Epoch);
        writer.WriteCopies(report.Holdings);
        writer.WriteList(report.Wants, want =>
        {
            writer.WriteItem(want.Item);
            writer.WriteCount(want.Requests);
            writer.WriteDuration(want.Within);
        });
        writer.WriteCounts(report.Availability.Last);
        writer.WriteCounts(report.Availability.Before);
        writer.WriteOptional(report.Model, writer.WriteModel);
        writer.WriteOptional(report.Vitals, writer.WriteVitals);
        writer.WriteOptional(report.Reach, reach =>
        {
            writer.WriteList(reach.Links, writer.Write);
            writer.Write(reach.Relays);
            writer.Write(reach.SharesUplink);
        });
        writer.WriteDuration(aged.Age);
    }

    public static AgedReport ReadReport(this ItemReader reader) => new(
        new AnchorReport(
            reader.ReadName(),
            reader.ReadCount(),
            reader.ReadCount(),
            reader.ReadCopies(),
            reader.ReadList(
                () => new Want(reader.ReadItem(), (int)reader.ReadCount(int.MaxValue), reader.ReadDuration()),
                AnchorReport.MaxWants)
                .FindAll(want => want.Item != ItemReader.Withdrawn),
            new AvailabilityReport(reader.ReadCounts(), reader.ReadCounts()),
            reader.ReadOptional(reader.ReadModel),
            reader.ReadOptional(reader.ReadVitals))
        {
            Reach = reader.ReadOptional(() => new Reach(
                reader.ReadList(reader.ReadName, FleetPlan.MaxNodes), reader.ReadBoolean(), reader.ReadBoolean())),
        },
        reader.ReadDuration());

    public static void WriteCounts(this ItemWriter writer, EpochCounts counts)
    {
        writer.WriteCount(counts.Requests);
        writer.WriteCount(counts.Available);
        writer.WriteCount(counts.Ferried);
    }

    public static EpochCounts ReadCounts(this ItemReader reader)
    {
        var requests = reader.ReadCount();
        var available = reader.ReadCount(requests);
        return new EpochCounts(requests, available, reader.ReadCount(available));
    }

    public static void WriteVitals(this ItemWriter writer, Vitals vitals)
    {
        writer.Write(vitals.Position is not null);
        if (vitals.Position is { } position)
        {
            writer.Write(position.Latitude);
            writer.Write(position.Longitude);
        }

        writer.Write(vitals.BatteryPercent is >= 0 and <= 100 ? (byte)vitals.BatteryPercent : UnknownBattery);
    }

    public static Vitals ReadVitals(this ItemReader reader) => new(
        reader.ReadBoolean() ? new GeoPoint(reader.ReadNumber(-90, 90), reader.ReadNumber(-180, 180)) : null,
        reader.ReadByte() is <= 100 and var percent ? percent : null);

    private static void WriteModel(this ItemWriter writer, ModelTable model)
    {
        writer.Write(model.Kind);
        writer.WriteItems(model.Items);
        writer.WriteList(model.Columns, column =>
        {
            var largest = column.Select(Math.Abs).DefaultIfEmpty().Max();
            writer.Write((double)largest);
            foreach (var cell in column)
            {
                writer.Write((Half)(largest == 0 ? 0 : cell / largest * FullScale));
            }
        });
        writer.WriteList(model.Scalars, writer.Write);
    }

    private static ModelTable ReadModel(this ItemReader reader)
    {
        var kind = reader.ReadName();
        var items = reader.ReadList(reader.ReadItem, ModelTable.MaxRows);
        int[] kept = [.. items.Where(item => item != ItemReader.Withdrawn)];
        ItemReader.Require(kept.Distinct().Count() == kept.Length, "A model lists an item twice.");
        var columns = reader.ReadList(() => reader.ReadColumn(items, kept.Length), ModelTable.MaxColumns);
        var scalars = reader.ReadList(
            () => reader.ReadNumber(-ModelTable.MaxMagnitude, ModelTable.MaxMagnitude), ModelTable.MaxScalars);
        return new ModelTable(kind, kept, [.. columns], [.. scalars]);
    }

    private static float[] ReadColumn(this ItemReader reader, List<int> items, int kept)
    {
        var largest = (float)reader.ReadNumber(0, ModelTable.MaxMagnitude);
        var column = new float[kept];
        var row = 0;
        foreach (var item in items)
        {
            var share = (float)reader.ReadHalf() / FullScale;
            ItemReader.Require(Math.Abs(share) <= 1, "A model holds a value that is out of range, or is not a number.");
            if (item != ItemReader.Withdrawn)
            {
                column[row++] = share * largest;
            }
        }

        return column;
    }
}
