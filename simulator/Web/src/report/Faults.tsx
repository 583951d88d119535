import { Card } from "../shared/Card";
import { amount, count, duration, figure, kwh } from "../shared/format";
import type { Summary } from "../shared/summary";
import { type Column, csvOf, Table } from "../shared/Table";
import type { Episode } from "./data";
import { spanOf, zoneName } from "./run";
import { levelsOf, type View } from "./view";

const KINDS = {
    outages: {
        title: "Outages",
        who: "Zone",
        note: "When a zone was cut off from the grid, and what it went without.",
    },
    emergencies: {
        title: "Emergencies",
        who: "Participant",
        note: "When a participant claimed energy before all others.",
    },
};

/** The outages or emergencies that touch what is shown; nothing if the run had none. */
export function EpisodeCard({ view, kind }: { view: View; kind: keyof typeof KINDS }) {
    const { run, period, zone, member } = view;
    const { listed, count: all } = run.data[kind];
    if (all === 0) return null;

    const concerns = ({ who }: Episode) => {
        if (kind === "outages") return zone === undefined || who === zone;
        return member ? who === member.index : zone === undefined || run.members[who]?.zone === zone;
    };
    const rows = listed.filter((episode) => {
        const { from, to } = spanOf(run, episode);
        return concerns(episode) && from < period.to && to > period.from;
    });
    const level = levelsOf(run).find((known) => known === "day");
    const columns: Column<Episode>[] = [
        {
            title: "First slot",
            value: (episode) => run.calendar.iso(spanOf(run, episode).from),
            show: (episode) => {
                const at = spanOf(run, episode).from;
                const label = run.calendar.label(at, "second");
                return level ? (
                    <button class="quiet name" onClick={() => view.go({ level, at })}>
                        {label}
                    </button>
                ) : (
                    label
                );
            },
        },
        {
            title: KINDS[kind].who,
            value: ({ who }) => (kind === "outages" ? zoneName(run, who) : (run.members[who]?.name ?? "")),
        },
        { title: "Lasted", numeric: true, value: ({ seconds }) => duration(seconds) },
        { title: "Unserved (kWh)", numeric: true, value: (episode) => episode.unserved_kwh },
        { title: "Unserved alone (kWh)", numeric: true, value: (episode) => episode.unserved_alone_kwh },
    ];
    const { title, note } = KINDS[kind];
    const cut = all > listed.length ? ` Only the first ${figure(listed.length)} of ${figure(all)} are kept.` : "";
    return (
        <Card title={title} note={note + cut} csv={() => csvOf(columns, rows)}>
            <Table label={title} columns={columns} rows={rows} pageSize={10} empty="None in what is shown." />
        </Card>
    );
}

/** Who answered the calls for frequency response over the whole run. */
export function Response({ summary: { frequency, currency } }: { summary: Summary }) {
    if (!frequency) return null;
    const rows = Object.entries(frequency.providers);
    const columns: Column<(typeof rows)[number]>[] = [
        { title: "Participant", value: ([name]) => name },
        { title: "Raised (kWh)", numeric: true, value: ([, gave]) => gave.raised_kwh },
        { title: "Curtailed (kWh)", numeric: true, value: ([, gave]) => gave.curtailed_kwh },
        {
            title: `Earned (${currency})`,
            numeric: true,
            value: ([, gave]) => gave.earned,
            show: ([, gave]) => amount(gave.earned),
        },
    ];
    const note =
        `The frequency was outside its band for ${duration(frequency.with_response.seconds_outside_band)}, against ` +
        `${duration(frequency.without_response.seconds_outside_band)} with no response. ` +
        `${count(rows.length, "participant")} answered; ${kwh(frequency.shortfall_kwh)} could not be bought.`;
    return (
        <Card title="Frequency response" note={note} csv={() => csvOf(columns, rows)}>
            <Table label="Frequency response" columns={columns} rows={rows} pageSize={10} empty="Nobody was paid." />
        </Card>
    );
}
