namespace Exchange.Rules;

/// <summary>What a member brings to a slot's sharing. It is nothing for one whose reading came too late.</summary>
/// <param name="Energy">Its need, or its surplus if negative.</param>
/// <param name="Share">Its weight under the static and cascading keys.</param>
internal readonly record struct SharingClaim(Energy Energy, uint Share)
{
    /// <summary>
    /// A need is the residual or the metered import, whichever is less, and a surplus is the mirror. So only energy
    /// that passed the meter is shared, and a trade that was not kept brings none.
    /// </summary>
    public static Energy EnergyOf(Energy net, Energy residual) =>
        Energy.UpTo(residual, Energy.Clamp(net, -Energy.SlotLimit, Energy.SlotLimit));
}
