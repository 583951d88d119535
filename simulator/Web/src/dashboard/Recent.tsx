import { useMemo } from "preact/hooks";
import { Calendar } from "../shared/calendar";
import { Card } from "../shared/Card";
import { DISTINCT_COLOURS, nthColour } from "../shared/colours";
import { csvOfTime, type Series, TimeChart, type TimeData } from "../shared/TimeChart";
import type { Moment, World } from "./data";

function charts({ setup, history }: World): [title: string, data: TimeData][] {
    const end = (moment: Moment) => moment.start + setup.slot_seconds;
    const spans = history.filter((moment) => moment.island).map((moment) => ({ from: moment.start, to: end(moment) }));
    const frame: Omit<TimeData, "series" | "yUnit"> = {
        calendar: new Calendar(setup.time_zone),
        edges: [...history.map((moment) => moment.start), ...history.slice(-1).map(end)],
        unit: "second",
        shaded: { label: "A zone is an island", spans },
    };
    const own = (moment: Moment) =>
        Math.max(0, moment.load_kw - moment.bought_kw - moment.import_kw - moment.unserved_kw);
    const power: Series[] = [
        { label: "Own", colour: "orange", mark: "bar", values: history.map(own) },
        { label: "From neighbours", colour: "blue", mark: "bar", values: history.map((moment) => moment.bought_kw) },
        { label: "From the grid", colour: "grey", mark: "bar", values: history.map((moment) => moment.import_kw) },
        { label: "Unserved", colour: "red", mark: "bar", values: history.map((moment) => moment.unserved_kw) },
    ];
    const prices = setup.zones.slice(0, DISTINCT_COLOURS).map(({ name }, zone): Series => {
        return {
            label: name,
            colour: nthColour(zone),
            mark: "line",
            values: history.map(({ prices }) => prices[zone] ?? null),
        };
    });
    return [
        ["Power by source", { ...frame, yUnit: "kW", series: power }],
        ["Prices", { ...frame, yUnit: `${setup.currency} per kWh`, series: prices }],
    ];
}

/** The last slots. */
export function Recent({ world }: { world: World }) {
    const shown = useMemo(() => (world.history.length > 0 ? charts(world) : []), [world]);
    return (
        <div class="pair">
            {shown.map(([title, data]) => (
                <Card title={title} csv={() => csvOfTime(data)}>
                    <TimeChart label={title} data={data} height={170} />
                </Card>
            ))}
        </div>
    );
}
