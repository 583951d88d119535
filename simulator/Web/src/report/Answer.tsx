import { Card, Tile } from "../shared/Card";
import { count, duration, figure, kwh, money, percent } from "../shared/format";
import type { Summary } from "../shared/summary";
import { Warnings } from "../shared/Warnings";
import type { Level } from "./data";
import type { Member, Run } from "./run";

const MECHANISMS: Record<string, string> = {
    uniform: "an auction that gives each zone one price",
    "pay-as-ask": "an auction in which each seller gets the price that it asked",
    pool: "a pool with one set price",
};

const KEYS = {
    dynamic: "in proportion to each one's need",
    static: "by fixed shares",
    cascade: "by fixed shares first, and then by need",
};

function verdict({ community, currency }: Summary): string {
    const amount = money(Math.abs(community.saving), currency);
    if (community.saving === 0) return "pays the same as without the exchange";
    if (community.saving < 0) return `pays ${amount} more than without the exchange`;
    return community.bill_alone >= community.saving
        ? `saves ${amount}, ${percent(community.saving / community.bill_alone)} of its bill`
        : `is ${amount} better off`;
}

function winnersAndLosers({ members, currency }: Run): string {
    const sorted = members.toSorted((a, b) => b.totals.saving - a.totals.saving);
    const gaining = sorted.filter((member) => member.totals.saving > 0);
    const losing = sorted.filter((member) => member.totals.saving < 0).reverse();
    const same = members.length - gaining.length - losing.length;
    const clause = (group: Member[], verb: string) => {
        const [first] = group;
        if (!first) return `Nobody ${verb}s.`;
        const amount = money(Math.abs(first.totals.saving), currency);
        if (group.length === 1) return `Only “${first.name}” ${verb}s (${amount}).`;
        const many = group.length === members.length ? "All" : `${figure(group.length)} of`;
        return `${many} ${figure(members.length)} participants ${verb}, most of all “${first.name}” (${amount}).`;
    };
    const unchanged = same > 0 ? ` ${count(same, "participant pays", "participants pay")} the same.` : "";
    return `${clause(gaining, "gain")} ${clause(losing, "lose")}${unchanged}`;
}

function tariff(run: Run): string {
    const all = run.community.within(run);
    const span = (measure: Level) => {
        const [low, high] = [-1, 1].map((sign) => run.community.worst(measure, 0, all, (price) => sign * price));
        return low === high ? figure(low) : `${figure(low)} to ${figure(high)}`;
    };
    const own = run.data.tariffs > 1 ? " Some participants have a tariff of their own." : "";
    const prices = `The grid charges ${span("import_price")} ${run.currency} per kWh and pays ${span("export_price")}.`;
    const { charges, vat } = run.data.summary.community;
    const extras = [...Object.keys(charges), ...(vat === 0 ? [] : ["VAT"])];
    return `${prices}${extras.length > 0 ? ` On top come: ${extras.join(", ")}.` : ""}${own}`;
}

/** How energy passes between neighbours. Only an auction rests on forecasts. */
function dealings(run: Run): string[] {
    const { summary, mechanism, sharing_key } = run.data;
    const slot = duration(run.slotSeconds);
    const auction = [
        `Neighbours trade every ${slot}, in ${MECHANISMS[mechanism] ?? mechanism}.`,
        summary.forecast === "perfect"
            ? "Everyone knows their next slot exactly. Real forecasts err, and save less."
            : `Participants bid on these forecasts: ${summary.forecast}.`,
    ];
    const sharing = sharing_key
        ? [`What the meters show in each ${slot} is shared afterwards, ${KEYS[sharing_key]}.`]
        : [];
    return [...(mechanism === "none" ? ["There is no auction."] : auction), ...sharing];
}

function assumptions(run: Run): string[] {
    const { chain } = run.data.summary;
    return [
        "“Alone” means the same devices and tariffs, with no exchange. Buying the devices is not counted.",
        tariff(run),
        ...dealings(run),
        ...run.data.assumptions,
        chain
            ? `What was paid for energy comes from the contract ${chain.exchange} on chain ${chain.chain_id}.`
            : "The bills come from a simulation of the market's rules.",
    ];
}

/** The top of the report: the result in plain words, and what it rests on. */
export function Answer({ run }: { run: Run }) {
    const { summary } = run.data;
    const { community, currency, indicators } = summary;
    const [first, last] = [run.from, run.to - 1].map((time) => run.calendar.label(time, "day"));
    const [share, shareAlone] = [indicators.exchange.self_sufficiency, indicators.alone.self_sufficiency];
    const unserved = community.unserved_kwh + community.unserved_alone_kwh > 0;
    const net = money(Math.abs(community.fees), currency);
    const fees =
        community.fees > 0
            ? `after ${net} of fees`
            : community.fees < 0
              ? `${net} of it from the grid operator`
              : undefined;
    return (
        <>
            <header>
                <p class="kicker">Exchange report</p>
                <h1>{summary.name}</h1>
                <p class="note">
                    {first === last ? first : `${first} to ${last}`} · {count(run.members.length, "participant")} ·{" "}
                    {count(run.data.zones.length, "zone")}
                </p>
            </header>
            <p class="lead">
                Over {duration(run.to - run.from)} of trading, <strong>the community {verdict(summary)}</strong>.{" "}
                {winnersAndLosers(run)}
                {unserved &&
                    ` ${kwh(community.unserved_kwh)} of load went unserved, ` +
                        `against ${kwh(community.unserved_alone_kwh)} alone; the bills put no price on that.`}
            </p>
            <dl class="tiles">
                <Tile label="Saving" value={money(community.saving, currency)} note={fees} />
                <Tile
                    label="Bill"
                    value={money(community.bill, currency)}
                    note={`${money(community.bill_alone, currency)} alone`}
                />
                <Tile
                    label={
                        run.data.mechanism === "none" && community.shared_kwh === community.traded_kwh
                            ? "Shared"
                            : "Traded"
                    }
                    value={kwh(community.traded_kwh)}
                    note={`of ${kwh(community.load_kwh)} of load`}
                />
                {community.shared_kwh > 0 && community.shared_kwh < community.traded_kwh && (
                    <Tile label="Shared" value={kwh(community.shared_kwh)} note="of what was traded" />
                )}
                {share !== null && (
                    <Tile label="Self-sufficiency" value={percent(share)} note={`${percent(shareAlone ?? 0)} alone`} />
                )}
            </dl>
            <Warnings warnings={summary.warnings} />
            <Card title="Assumptions">
                <ul class="assumptions">
                    {assumptions(run).map((sentence) => (
                        <li>{sentence}</li>
                    ))}
                </ul>
            </Card>
        </>
    );
}
