import { useMemo } from "preact/hooks";
import { Card } from "../shared/Card";
import { amount } from "../shared/format";
import { Legend } from "../shared/Plot";
import { type Column, csvOf, Table } from "../shared/Table";
import { Track } from "../shared/Track";
import { membersOf, recordedTotals } from "./accounts";
import { type Member, zoneName } from "./run";
import { Spread } from "./Spread";
import { grainsOf, type View } from "./view";

const PAGE = 25;

/** Everyone's bill beside their bill alone, for the shown period or the nearest that was kept for participants. */
export function Bills({ view }: { view: View }) {
    const { run } = view;
    const kept = grainsOf(run, run.participants);
    const period = view.path.findLast((step) => !step.level || kept.includes(step.level)) ?? view.period;
    const rows = useMemo(() => {
        const totals = (member: Member) =>
            period.level
                ? { ...member.totals, ...recordedTotals(run.participants, member.index, period) }
                : member.totals;
        const members = membersOf(view).map((member) => ({ ...member, totals: totals(member) }));
        return members.sort((a, b) => b.totals.saving - a.totals.saving);
    }, [view, run, period]);

    const least = rows.reduce((low, { totals }) => Math.min(low, totals.bill, totals.bill_alone), 0);
    const most = rows.reduce((high, { totals }) => Math.max(high, totals.bill, totals.bill_alone), 0);
    const moneyColumn = (title: string, key: "bill" | "bill_alone" | "saving"): Column<Member> => ({
        title: `${title} (${run.currency})`,
        numeric: true,
        value: ({ totals }) => totals[key],
        show: ({ totals }) => (
            <span class={key === "saving" && totals.saving < 0 ? "badge bad" : undefined}>{amount(totals[key])}</span>
        ),
    });
    const name: Column<Member> = {
        title: "Participant",
        value: (member) => member.name,
        show: (member) => (
            <button class="quiet name" onClick={() => view.go({ participant: member.index })}>
                {member.name}
            </button>
        ),
    };
    const zone: Column<Member> = { title: "Zone", minor: true, value: (member) => zoneName(run, member.zone) };
    const bars: Column<Member> = {
        title: "Bills compared",
        minor: true,
        value: ({ totals }) => totals.bill,
        show: ({ totals }) => (
            <Track
                range={[least, most]}
                marks={[
                    { from: 0, to: totals.bill_alone, colour: "grey", top: 5, height: 40 },
                    { from: 0, to: totals.bill, colour: "blue", top: 55, height: 40 },
                ]}
            />
        ),
    };
    const who = run.data.zones.length > 1 ? [name, zone] : [name];
    const served: Column<Member> = {
        title: "More load served (kWh)",
        numeric: true,
        minor: true,
        value: ({ totals }) => totals.unserved_alone_kwh - totals.unserved_kwh,
    };
    const shed = run.members.some(({ totals }) => totals.unserved_alone_kwh !== totals.unserved_kwh);
    const shared = (title: string, key: "shared_in_kwh" | "shared_out_kwh"): Column<Member> => ({
        title: `${title} (kWh)`,
        numeric: true,
        minor: true,
        value: ({ totals }) => totals[key],
    });
    const bills = [
        moneyColumn("Alone", "bill_alone"),
        moneyColumn("Bill", "bill"),
        moneyColumn("Saving", "saving"),
        ...(shed ? [served] : []),
        ...(run.data.sharing_key ? [shared("Shared in", "shared_in_kwh"), shared("Shared out", "shared_out_kwh")] : []),
    ];
    return (
        <Card
            title="Who gains and who loses"
            note={
                `${period.label}. A negative bill is money earned.` +
                (shed ? " A higher bill can pay for load that would have gone unserved." : "")
            }
            csv={() => csvOf([...who, ...bills], rows)}
        >
            {rows.length > PAGE && (
                <Spread
                    members={rows}
                    currency={run.currency}
                    onPick={({ index }) => view.go({ participant: index })}
                />
            )}
            <Table label="Bills" columns={[...who, bars, ...bills]} rows={rows} pageSize={PAGE} search="Find" />
            <div class="minor">
                <Legend
                    keys={[
                        { label: "Bill alone", colour: "grey", mark: "bar" },
                        { label: "Bill with the exchange", colour: "blue", mark: "bar" },
                    ]}
                />
            </div>
        </Card>
    );
}
