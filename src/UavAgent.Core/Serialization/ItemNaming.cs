namespace UavAgent.Core.Serialization;

/// <summary>How written bytes refer to an item.</summary>
internal enum ItemNaming
{
    /// <summary>Compact, and only good under the same catalog: for the link, where both ends have agreed on one.</summary>
    ByIndex,

    /// <summary>Eight bytes, good under any catalog: for the store, and for carrying state over to a new catalog.</summary>
    ByKey,
}
