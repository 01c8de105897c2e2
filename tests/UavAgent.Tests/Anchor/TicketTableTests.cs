using UavAgent.Anchor;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Tests.Anchor;

public class TicketTableTests
{
    [Fact]
    public async Task Restore_WithoutOneOfTheWaitingRequests_EndsOnlyItsTicket()
    {
        var (tickets, hour) = (new TicketTable(maxEnded: 10), TimeSpan.FromHours(1));
        var (kept, lost) = (tickets.Open("map", TimeSpan.Zero, hour), tickets.Open("guide", TimeSpan.Zero, hour));

        tickets.Restore([new OpenRequest(kept.Id, new CatalogItem("map", default, 1), TimeSpan.Zero, hour, Source: null)]);

        Assert.Equal([kept], tickets.Waiting.Select(waiting => waiting.Ticket));
        Assert.Equal((Source.Unserved, Refusal.StoreFault), ((await lost.Outcome).Source, (await lost.Outcome).Refusal));
    }
}
