namespace UavAgent.Peering;

/// <summary>One end will not accept the other. The message says why, and is fit for the operator and for the peer.</summary>
internal sealed class RefusedException(string reason) : Exception(reason);
