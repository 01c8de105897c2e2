using UavAgent.Peering.Links;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Links;

public sealed class MessageTests
{
    [Fact]
    public async Task Send_MessagesOfEverySize_ArriveWholeInOrderAndOnce()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        anchor.OnMessage = (link, message) => Task.Run(() => link.Send(message));
        var contact = await ferry.ConnectAsync(anchor);
        int[] sizes = [0, 1, 65_535, 65_536, 65_537, 131_072, 5_000_000, .. Enumerable.Range(0, 1500)];
        var messages = sizes.Select(size => TestNode.Bytes(size, size)).ToList();

        messages.ForEach(message => contact.Link.Send(message));

        await Eventually.True(() => ferry.Messages.Count == messages.Count);
        Assert.All(messages.Zip(ferry.Messages), pair => Assert.True(pair.First.AsSpan().SequenceEqual(pair.Second)));
        Assert.InRange(contact.Link.BytesSent, sizes.Sum(), 1.05 * sizes.Sum());
        Assert.InRange(contact.Link.BytesReceived, sizes.Sum(), 1.05 * sizes.Sum());
    }

    [Fact]
    public async Task ReceivedAsync_Awaited_HoldsBackMessagesButNotBodies()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        var release = new TaskCompletionSource();
        anchor.OnMessage = (_, _) => release.Task;
        var contact = await ferry.ConnectAsync(anchor);
        for (var i = 0; i < 100; i++)
        {
            contact.Link.Send(new byte[50_000]);
        }

        await contact.Link.AssertFetchesAsync(anchor.Add(2_000_000));
        await Eventually.True(() => !anchor.Messages.IsEmpty);
        var (delivered, arrived) = (anchor.Messages.Count, anchor.Links.Single().BytesReceived);
        release.SetResult();

        Assert.Equal(1, delivered);
        Assert.InRange(arrived, 0, Window.Size + (2 * Packet.MaxBytes));
        await Eventually.True(() => anchor.Messages.Count == 100);
    }

    [Fact]
    public async Task Send_DuringALargeTransfer_WaitsBehindOneWindowAtMost()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        using var proxy = new Proxy(anchor.Address);
        await using var ferry = new TestNode("ferry");
        var contact = await ferry.ConnectAsync(anchor, proxy.Address);
        var link = await anchor.LinkAsync();
        proxy.Allow(0);
        _ = contact.Link.FetchAsync(anchor.Add(8_000_000));
        await Eventually.True(() => link.BytesSent > Packet.ChunkBytes);

        link.Send("urgent"u8.ToArray());
        proxy.Allow(Window.Size + Packet.MaxBytes);

        await Eventually.True(() => !ferry.Messages.IsEmpty);
    }

    [Fact]
    public async Task Send_ThenClose_DeliversTheMessageAndTheReason()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        var contact = await ferry.ConnectAsync(anchor);

        contact.Link.Send(new byte[] { 7 });
        contact.Link.Close("battery\nlow");
        contact.Link.Close("again");
        contact.Link.Send(new byte[] { 8 });

        Assert.Equal("ferry closed the link: battery low", await anchor.ReasonAsync());
        Assert.Equal([7], anchor.Messages.Single());
    }

    [Fact]
    public async Task Send_OverTheLimit_ClosesTheLink()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        ferry.Options = ferry.Options with { MaxMessageBytes = 1000 };
        var contact = await ferry.ConnectAsync(anchor);

        contact.Link.Send(new byte[1001]);

        await contact.Result.AssertAsync(ContactOutcome.Ended, "over the limit of 1000");
    }

    [Fact]
    public async Task Send_OverThePeersLimit_IsNotDelivered()
    {
        await using var anchor = new TestNode("anchor");
        anchor.Options = anchor.Options with { MaxMessageBytes = 100_000 };
        await anchor.ListenAsync();
        await using var ferry = new TestNode("ferry");
        var contact = await ferry.ConnectAsync(anchor);

        contact.Link.Send(new byte[100_001]);

        Assert.Contains("more than 100000 bytes", await anchor.ReasonAsync());
        Assert.Empty(anchor.Messages);
    }

    [Fact]
    public async Task Send_PeerTakesNothing_ClosesRatherThanQueueWithoutEnd()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        using var proxy = new Proxy(anchor.Address);
        await using var ferry = new TestNode("ferry");
        ferry.Options = ferry.Options with { MaxMessageBytes = 100_000 };
        var contact = await ferry.ConnectAsync(anchor, proxy.Address);
        proxy.Allow(0);

        for (var i = 0; i < 30; i++)
        {
            contact.Link.Send(new byte[100_000]);
        }

        Assert.Contains("does not take messages", await ferry.ReasonAsync());
    }

    [Fact]
    public async Task ReceivedAsync_Throws_ClosesOnlyThatLink()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using TestNode ferry = new("ferry1"), other = new("ferry2");
        anchor.OnMessage = (_, _) => throw new InvalidDataException("not a want-list");
        var (contact, bystander) = (await ferry.ConnectAsync(anchor), await other.ConnectAsync(anchor));

        contact.Link.Send(new byte[1]);

        Assert.Contains("not a want-list", await anchor.ReasonAsync());
        await bystander.Link.AssertFetchesAsync(anchor.Add(10));
    }
}
