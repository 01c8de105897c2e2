using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Tests.Support;

/// <summary>Scores items by their requests, and lets a test set the rest of the contract.</summary>
internal sealed class CountingPolicy(IAnchorView anchor) : CachePolicy(anchor)
{
    public static PolicyFactory Factory { get; } = new("counting", anchor => new CountingPolicy(anchor));

    public double[] Counts { get; } = new double[anchor.Catalog.Count];

    public List<Epoch> Epochs { get; } = [];

    public List<int> ToPrefetch { get; } = [];

    public bool Fills { get; set; }

    public override bool FillsFromPeers => Fills;

    public override bool SharesWants => true;

    public override IReadOnlyList<int> Prefetch => ToPrefetch;

    public override void OnRequest(int item, TimeSpan tad) => Counts[item]++;

    public override double Score(int item) => Counts[item];

    public override void OnEpoch(Epoch epoch) => Epochs.Add(epoch);

    public override ModelTable ShareModel() =>
        new("counts", [.. Enumerable.Range(0, Counts.Length)], [[.. Counts.Select(count => (float)count)]], []);

    public override void Inherit(ModelTable model)
    {
        for (var row = 0; row < model.Items.Length; row++)
        {
            Counts[model.Items[row]] += Math.Round(model.Columns[0][row]);
        }
    }

    public override string Explain(int item) => "counted";

    public override void Save(ItemWriter writer) => writer.WriteTable(Counts);

    public override void Restore(ItemReader reader) => reader.ReadTable(Counts);
}
