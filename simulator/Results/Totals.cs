using Exchange.Rules;
using Exchange.Simulator.Markets;
using NodaTime;

namespace Exchange.Simulator.Results;

/// <summary>The running sums of a run, as plain data that can be stored. Their size does not grow with time.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Totals
{
    public int Slots { get; set; }

    public required Account[] Accounts { get; init; }

    public required Account[] AccountsAlone { get; init; }

    /// <summary>What suppliers took. The rest of the bills is the operator's.</summary>
    public Money ToSuppliers { get; set; }

    /// <summary>What sharing allotted to each participant; empty in a market that does not share.</summary>
    public Energy[] SharedIn { get; set; } = [];

    /// <summary>What each gave to it.</summary>
    public Energy[] SharedOut { get; set; } = [];

    public GridUse Grid { get; set; }

    public GridUse GridAlone { get; set; }

    public static Totals Empty(int participants) =>
        new() { Accounts = new Account[participants], AccountsAlone = new Account[participants] };

    public void Add(SlotRecord record)
    {
        Energy import = default, importAlone = default;
        var toSuppliers = ToSuppliers;
        var electric = record.Electric;
        for (var i = 0; i < Accounts.Length; i++)
        {
            var (account, alone) = (record.AccountOf(i), record.AccountAloneOf(i));
            Accounts[i] += account;
            AccountsAlone[i] += alone;
            toSuppliers += record.Sheet.Residuals[i].ToSupplier;
            if (electric[i])
            {
                import += account.Import;
                importAlone += alone.Import;
            }
        }

        Slots++;
        ToSuppliers = toSuppliers;
        AddShared(record.Sheet.Shared);
        Grid = Grid.With(import, record.Carbon);
        GridAlone = GridAlone.With(importAlone, record.Carbon);
    }

    public Summary Summarise(MarketSetup setup, string name, Instant start, string forecast)
    {
        OrderedDictionary<string, ParticipantSummary> participants = new(setup.SiteCount);
        Account all = default, allAlone = default, heat = default, heatAlone = default;
        foreach (var (i, companion) in setup.Companions().Index())
        {
            var (own, ownAlone) = companion is { } number ? (Accounts[number], AccountsAlone[number]) : default;
            var (account, alone) = (Accounts[i].Paying(own), AccountsAlone[i].Paying(ownAlone));
            participants.Add(
                setup.Participants[i].Name,
                ParticipantSummary.Of(account, alone) with
                {
                    Heat = companion is null ? null : HeatSummary.Of(own, ownAlone),
                    SharedInKwh = SharedIn.ElementAtOrDefault(i).KilowattHours,
                    SharedOutKwh = SharedOut.ElementAtOrDefault(i).KilowattHours,
                });
            (all, allAlone) = (all + account, allAlone + alone);
            (heat, heatAlone) = (heat + own, heatAlone + ownAlone);
        }

        var slotSeconds = setup.Rules.SlotSeconds;
        return new Summary
        {
            Name = name,
            Currency = setup.Currency,
            Slots = Slots,
            Start = Summary.Time(start),
            SlotSeconds = slotSeconds,
            Forecast = forecast,
            Community = CommunitySummary.Of(all, allAlone, all.Bill - ToSuppliers) with
            {
                Heat = setup.HeatOwners.Count == 0 ? null : HeatSummary.Of(heat, heatAlone),
                SharedKwh = participants.Values.Sum(participant => participant.SharedInKwh),
            },
            Participants = participants,
            Indicators = IndicatorComparison.Of(
                Indicators.Of(allAlone, GridAlone, Slots, slotSeconds),
                Indicators.Of(all, Grid, Slots, slotSeconds),
                [.. participants.Values.Select(participant => participant.Saving)]),
        };
    }

    private void AddShared(ReadOnlySpan<Allotment> allotments)
    {
        if (SharedIn.Length < allotments.Length)
        {
            (SharedIn, SharedOut) = (new Energy[allotments.Length], new Energy[allotments.Length]);
        }

        for (var i = 0; i < allotments.Length; i++)
        {
            if (allotments[i].Energy != Energy.Zero)
            {
                (allotments[i].Energy > Energy.Zero ? SharedIn : SharedOut)[i] += Energy.Abs(allotments[i].Energy);
                ToSuppliers += allotments[i].ToSupplier;
            }
        }
    }
}
