using UavAgent.Core.Contacts;
using static UavAgent.Policies.Bandits.BanditEquations;

namespace UavAgent.Policies.Bandits;

/// <summary>
/// The local, ferrying and global rewards of one epoch (Eq. 19 to 21). Each sum starts as if no item had been served, and is
/// corrected for those that were, so an epoch costs the length of the peers' tables and not that of the catalog for each peer.
/// </summary>
internal sealed class EpochRewards(RewardForm form, int anchors, Served[] servedHere, AvailabilityReport here)
{
    private readonly Dictionary<int, (double Ferrying, double Global)> _servedElsewhere = [];
    private readonly double _localChange = here.Last.Availability - here.Before.Availability;
    private (double Ferrying, double Global) _unserved;

    public void AddPeer(AvailabilityReport availability, BanditModel model)
    {
        var ferriedChange = availability.Last.FerriedShare - availability.Before.FerriedShare;
        var change = availability.Last.Availability - availability.Before.Availability;
        var (ferrying, global) = (Reward(served: false, ferriedChange), Reward(served: false, change));
        _unserved = (_unserved.Ferrying + ferrying, _unserved.Global + global);
        for (var row = 0; row < model.Items.Length; row++)
        {
            if (model.ServedAt(row) is not Served.No and var served)
            {
                var sum = _servedElsewhere.GetValueOrDefault(model.Items[row]);
                _servedElsewhere[model.Items[row]] = (
                    sum.Ferrying + Reward(served == Served.ByFerry, ferriedChange) - ferrying,
                    sum.Global + Reward(served: true, change) - global);
            }
        }
    }

    public (double Local, double Ferrying, double Global) Of(int item)
    {
        var (served, elsewhere) = (servedHere[item] != Served.No, _servedElsewhere.GetValueOrDefault(item));
        if (form == RewardForm.Topk)
        {
            var ferried = anchors > 1 ? SignReward(elsewhere.Ferrying > 0) : 0;
            return (SignReward(served), ferried, SignReward(served || elsewhere.Global > 0));
        }

        var local = Reward(served, _localChange);
        return (
            local,
            MeanReward(_unserved.Ferrying + elsewhere.Ferrying, anchors - 1),
            MeanReward(_unserved.Global + elsewhere.Global + local, anchors));
    }
}
