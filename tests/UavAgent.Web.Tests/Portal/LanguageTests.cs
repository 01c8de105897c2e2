using UavAgent.Input;
using UavAgent.Web.Portal;

namespace UavAgent.Web.Tests.Portal;

public sealed class LanguageTests
{
    [Theory]
    [InlineData("es-MX,en;q=0.8", "es", "ltr")]
    [InlineData("de, en;q=0.2, FR-ca;q=0.5", "fr", "ltr")]
    [InlineData("ar-SY", "ar", "rtl")]
    [InlineData("ar;q=0, sw", "en", "ltr")]
    [InlineData(";;=,", "en", "ltr")]
    public async Task Page_AcceptLanguage_ChoosesTheBestOnOffer(string header, string tag, string direction)
    {
        await using var site = await TestSite.StartAsync();

        Assert.Contains(
            $"<html lang=\"{tag}\" dir=\"{direction}\">", (await site.GetAsync("/", $"Accept-Language: {header}")).Text);
    }

    [Fact]
    public async Task Page_ReadersOwnChoice_IsRemembered()
    {
        await using var site = await TestSite.StartAsync();

        var cookie = (await site.GetAsync("/?lang=fr", "Accept-Language: es")).Cookie;

        Assert.Equal("fr", (await site.GetAsync("/", "Accept-Language: es", cookie))["Content-Language"]);
    }

    [Fact]
    public void BuiltIn_EveryLanguage_HasEveryStringWithItsValue() => Assert.All(Languages.BuiltIn.All, language =>
        Assert.All(Languages.BuiltIn.All[0].Strings, english =>
            Assert.Equal(english.Value.Contains("{0}"), language.Strings[english.Key].Contains("{0}"))));

    [Theory]
    [InlineData("en", 0, "1 minute")]
    [InlineData("en", 61, "60 minutes")]
    [InlineData("en", 90, "90 minutes")]
    [InlineData("fr", 91, "2 heures")]
    [InlineData("es", 4320, "3 días")]
    [InlineData("ar", 2, "دقيقتين")]
    [InlineData("ar", 5, "5 دقائق")]
    [InlineData("ar", 11, "11 دقيقة")]
    public void Duration_AnyLength_TakesTheRightUnitAndPlural(string tag, int minutes, string expected) =>
        Assert.Equal(expected, Languages.BuiltIn.Find(tag).Duration(TimeSpan.FromMinutes(minutes)));

    [Fact]
    public async Task Read_OperatorsFolder_AddsAndAmendsLanguages()
    {
        using var folder = new TempFolder();
        File.WriteAllText(Path.Combine(folder.Path, "sw.json"), """{ "search": "Tafuta", "minutes": "dakika {0}" }""");
        File.WriteAllText(Path.Combine(folder.Path, "es.json"), """{ "search": "Encontrar" }""");
        var settings = Settings.Parse("""{ "portal": { "strings": ".", "language": "sw" } }""", "node.json", folder.Path);

        var options = PortalOptions.Read(settings.Root);
        await using var site = await TestSite.StartAsync(options);

        Assert.Empty(settings.Problems);
        var (swahili, spanish) = (options.Languages.Find("sw"), options.Languages.Find("es"));
        Assert.Equal(
            ("Tafuta", "Open", "dakika 1"), (swahili.Say("search"), swahili.Say("open"), swahili.Duration(TimeSpan.Zero)));
        Assert.Equal(("Encontrar", "Abrir"), (spanish.Say("search"), spanish.Say("open")));
        Assert.Equal("sw", (await site.GetAsync("/"))["Content-Language"]);
    }
}
