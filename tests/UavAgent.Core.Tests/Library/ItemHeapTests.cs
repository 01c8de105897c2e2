using UavAgent.Core.Library;

namespace UavAgent.Core.Tests.Library;

public class ItemHeapTests
{
    [Fact]
    public void RandomChanges_AgreeWithADictionary()
    {
        var (random, heap, model) = (new Random(1), new ItemHeap(100), new Dictionary<int, double>());
        for (var step = 0; step < 20_000; step++)
        {
            var item = random.Next(100);
            switch (random.Next(50))
            {
                case 0:
                    heap.Rekey(each => model[each] = random.Next(40));
                    break;
                case < 15:
                    Assert.Equal(model.Remove(item), heap.Remove(item));
                    break;
                default:
                    heap.Set(item, model[item] = random.Next(40));
                    break;
            }

            Assert.Equal((model.Count, model.Values.DefaultIfEmpty(double.PositiveInfinity).Min()), (heap.Count, heap.LeastKey));
        }
    }
}
