using System.Text;
using UavAgent.Core.Library;
using UavAgent.Web.Tests;

namespace UavAgent.EndToEnd.Tests.Portal;

/// <summary>An invented library with an item in each state that the portal shows.</summary>
internal static class SampleLibrary
{
    public static FakeDesk In(string language)
    {
        var desk = new FakeDesk();
        Add("boil", "Boil water before drinking", "اغلِ الماء قبل الشرب", "Water", "المياه", "text/plain", 900, pinned: true);
        Add("aid", "How to stop bleeding", "كيف توقف النزيف", "First aid", "إسعافات أولية", "video/mp4", 4_200_000);
        Add("shelters", "Shelters with free beds", "مراكز الإيواء (2)", "Shelter", "المأوى", "application/pdf", 180_000);
        Add("weather", "Weather for the next three days", "الطقس لثلاثة أيام", "Weather", "الطقس", "text/plain", 1);
        var forecast = language == "ar" ? "اليوم: أمطار غزيرة.\nغدًا: جاف." : "Today: heavy rain.\nTomorrow: dry.";
        desk.Add("weather", Encoding.UTF8.GetBytes(forecast), change: Revised);
        desk.Add("weather", [1], onBoard: false, Revised);
        Add("map", "Map of open roads", "خريطة الطرق المفتوحة", "Shelter", "المأوى", "application/pdf", 2_400_000,
            onBoard: false);
        var unbroken = "Unbroken_" + new string('W', 60);
        Add("long", unbroken, unbroken, "Water", "المياه", "application/zip", 1, onBoard: false);
        return desk;

        CatalogItem Revised(CatalogItem item) => desk.Catalog.Find(item.Id) with { Hash = item.Hash, Bytes = item.Bytes };

        void Add(
            string id, string title, string arabicTitle, string category, string arabicCategory, string type, int bytes,
            bool pinned = false, bool onBoard = true) => desk.Add(id, new byte[bytes], onBoard, item => item with
            {
                Title = language == "ar" ? arabicTitle : title,
                Category = language == "ar" ? arabicCategory : category,
                ContentType = type,
                Pinned = pinned,
                Published = FakeDesk.Today.AddHours(pinned ? -2 : -7),
            });
    }
}
