using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;

namespace UavAgent.Core.Anchor;

/// <summary>An anchor's side of one contact with a ferry.</summary>
internal sealed class FerryContact(string name)
{
    public string Name => name;

    /// <summary>Null until the ferry has greeted with the same catalog.</summary>
    public PeerKnowledge? Knowledge { get; set; }

    public string? Group { get; set; }

    /// <summary>Our own copy, less what the ferry has turned out not to have. Null until it has arrived.</summary>
    public ItemSet? Cargo { get; set; }

    public bool ClosesEpoch { get; set; }

    /// <summary>Waits for its plan until the deliveries are in, since they are worth more than the next load.</summary>
    public LoadRequest? LoadRequest { get; set; }

    public FetchWindow Window { get; } = new();

    /// <summary>Cargo that the anchor needs, most urgent first.</summary>
    public Queue<int> Urgent { get; } = new();

    /// <summary>Cargo that the policy would keep, best first.</summary>
    public Queue<int> Fills { get; } = new();

    public bool Carries(int item) => Cargo?.Contains(item) == true;

    public void FetchEnded(int item, long bytes, FetchOutcome outcome)
    {
        Window.Remove(bytes);
        if (outcome == FetchOutcome.Cancelled)
        {
            Fills.Enqueue(item);
        }
        else if (outcome != FetchOutcome.Complete)
        {
            Cargo?.Remove(item);
        }
    }
}
