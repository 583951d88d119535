import { Card } from "../shared/Card";
import { amount, sum } from "../shared/format";
import type { ChargeTotals, ParticipantTotals } from "../shared/summary";
import { type Column, csvOf, Table } from "../shared/Table";
import { isHeat, membersOf } from "./accounts";
import type { Member } from "./run";
import type { View } from "./view";

/** One part of a bill that the contracts do not collect. */
interface Item {
    title: string;
    of: (totals: ChargeTotals | undefined) => number;
}

/** A part of the bill, summed over those who are shown. */
interface Line {
    title: string;
    bill: number;
    alone: number;
}

/** A charge may be named like a property that every object has. */
const chargeOf = (totals: ChargeTotals | undefined, name: string) =>
    totals && Object.hasOwn(totals.charges, name) ? (totals.charges[name] ?? 0) : 0;

function itemsOf(bills: ChargeTotals[]): Item[] {
    const names = new Set(bills.flatMap((totals) => Object.keys(totals.charges)));
    const items: Item[] = [...names].map((name) => ({ title: name, of: (totals) => chargeOf(totals, name) }));
    if (bills.some((totals) => totals.net_metering !== undefined)) {
        items.push({ title: "Net metering", of: (totals) => totals?.net_metering ?? 0 });
    }
    if (bills.some((totals) => totals.vat !== 0)) items.push({ title: "VAT", of: (totals) => totals?.vat ?? 0 });
    return items;
}

function linesOf(members: Member[], items: Item[]): Line[] {
    const total = (of: (totals: Member["totals"]) => number) => sum(members.map(({ totals }) => of(totals)));
    const lines = items.map(({ title, of }) => ({ title, bill: total(of), alone: total(({ alone }) => of(alone)) }));
    const whole = { title: "Bill", bill: total(({ bill }) => bill), alone: total(({ bill_alone }) => bill_alone) };
    const rest = (key: "bill" | "alone") => whole[key] - sum(lines.map((line) => line[key]));
    return [{ title: "Energy", bill: rest("bill"), alone: rest("alone") }, ...lines, whole];
}

const moneyColumn = <Row,>(title: string, of: (row: Row) => number): Column<Row> => ({
    title,
    numeric: true,
    // Money has nine decimals; anything beyond is the noise of adding doubles.
    value: (row) => Number(of(row).toFixed(9)),
    show: (row) => amount(of(row)),
});

/** The parts of the bills of whoever is shown. It draws nothing for a run without charges. */
export function Charges({ view }: { view: View }) {
    const { community, currency } = view.run.data.summary;
    const items = itemsOf(community.alone ? [community, community.alone] : [community]);
    if (items.length === 0 || isHeat(view)) return null;

    const members = membersOf(view);
    const lines = linesOf(members, items);
    const parts: Column<Line>[] = [
        { title: "Part", value: (line) => line.title },
        moneyColumn("Alone", (line) => line.alone),
        moneyColumn("With the exchange", (line) => line.bill),
        moneyColumn("Saving", (line) => line.alone - line.bill),
    ];
    const billed = itemsOf([community]);
    const energy = (totals: ParticipantTotals & ChargeTotals) => totals.bill - sum(billed.map(({ of }) => of(totals)));
    const each: Column<Member>[] = [
        { title: "Participant", value: (member) => member.name },
        moneyColumn("Energy", ({ totals }) => energy(totals)),
        ...billed.map(({ title, of }) => moneyColumn<Member>(title, ({ totals }) => of(totals))),
        moneyColumn("Bill", ({ totals }) => totals.bill),
    ];
    return (
        <>
            <Card
                title="What the bill is made of"
                note={
                    `${view.who}, over the whole run, in ${currency}. Energy is what the exchange settles with ` +
                    "neighbours and suppliers; the rest is billed outside it."
                }
                csv={() => csvOf(parts, lines)}
            >
                <Table label="Parts of the bill" columns={parts} rows={lines} pageSize={lines.length} />
            </Card>
            {members.length > 1 && billed.length > 0 && (
                <Card
                    title="Charges by participant"
                    note={`With the exchange, over the whole run, in ${currency}.`}
                    csv={() => csvOf(each, members)}
                >
                    <Table label="Charges" columns={each} rows={members} search="Find" />
                </Card>
            )}
        </>
    );
}
