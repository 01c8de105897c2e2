using UavAgent.Core.Library;
using UavAgent.Web.Search;

namespace UavAgent.Web.Tests.Search;

public sealed class SearchTests
{
    [Theory]
    [InlineData("Évacuation côtière", "EVACUATION cotiere")]
    [InlineData("Evacuacion", "evacuación")]
    [InlineData("Cafe\u0301", "caf\u00E9")]
    [InlineData("Niños", "ninos")]
    [InlineData("Cœur, Straße, Łódź, Đường", "coeur strasse lodz duong")]
    [InlineData("İLK YARDIM", "ilk yardım")]
    [InlineData("ΣΕΙΣΜΟΣ", "σεισμός")]
    [InlineData("L’eau", "l'eau")]
    [InlineData("الإِسْعَافَاتُ الأوليّة", "اسعافات اوليه")]
    [InlineData("مياه", "الميـــاه")]
    [InlineData("مأوى ٣", "ماوي 3")]
    [InlineData("Safe water at home", "home\u00A0wat")]
    public void Find_OtherCaseAccentsOrOrder_Matches(string title, string query) =>
        Assert.Equal([title], Find(query, "Decoy", title, "Zebra"));

    [Fact]
    public void Find_WordsInDifferentItems_MatchesNeither() => Assert.Empty(Find("safe water", "Safe", "Water"));

    [Fact]
    public void Find_DevanagariVowelSigns_StillTellWordsApart() => Assert.Equal(["कुल"], Find("कुल", "कल", "कुल"));

    [Fact]
    public void Find_SeededQueries_AgreeWithAPlainScan()
    {
        var random = new Random(4);
        string Word() => random.GetString("uvwxyz", random.Next(1, 5));
        var titles = Enumerable.Range(0, 500).Select(_ => $"{Word()} {Word()} {Word()}").ToArray();

        for (var round = 0; round < 100; round++)
        {
            var (first, second) = (Word(), Word());
            var expected = titles.Where(title => title.Contains(first) && title.Contains(second)).Order(StringComparer.Ordinal);
            Assert.Equal(expected, Find($"{first} {second}", titles));
        }
    }

    [Fact]
    public async Task Api_FollowingNext_ListsEveryUnexpiredMatchOnce()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("other");
        site.Desk.Add("a&b expired", change: item => item with { Expires = FakeDesk.Today });
        var ids = Enumerable.Range(0, 7).Select(number => site.Desk.Add($"a&b {number}", onBoard: number == 0).Id).ToList();
        List<(string, bool)> listed = [];

        for (var next = "/api/catalog?q=A%26B&limit=3"; next != "";)
        {
            var page = await site.GetAsync(next);
            listed.AddRange(page.Json.GetProperty("items").EnumerateArray()
                .Select(item => (item.GetProperty("id").GetString(), item.GetProperty("cached").GetBoolean())));
            Assert.Equal("7", page.Field("total"));
            next = page.Field("next");
        }

        Assert.Equal(ids.Select(id => (id, id == ids[0])), listed);
        Assert.Equal(400, (await site.GetAsync("/api/catalog?limit=0")).Status);
        Assert.Equal(400, (await site.GetAsync("/api/catalog?offset=-1")).Status);
    }

    private static IEnumerable<string> Find(string query, params string[] titles)
    {
        var catalog = new Catalog(default, titles.Select((title, id) => new CatalogItem($"{id}", default, 1) { Title = title }));
        return SearchIndex.Of(catalog).Find(query, null, null).Select(item => item.Title);
    }
}
