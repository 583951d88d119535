import { useMemo } from "preact/hooks";
import { Card } from "../shared/Card";
import { DISTINCT_COLOURS, nthColour } from "../shared/colours";
import { csvOfTime, type Series, TimeChart, type TimeData } from "../shared/TimeChart";
import { isHeat, sourceLabels } from "./accounts";
import { Buckets } from "./buckets";
import { zoneName } from "./run";
import type { View } from "./view";

interface Chart extends TimeData {
    title: string;
    note: string;
}

const nonZero = (series: Series) => series.values.some(Boolean);
const present = (series: Series) => series.values.some((value) => value !== null);
const times = (values: (number | null)[], factor: number) => values.map((value) => value && value * factor);

function energy(view: View): Chart {
    const buckets = new Buckets(view);
    const [load, bought, imported, unserved] = [
        buckets.totals("load"),
        buckets.totals("bought"),
        buckets.totals("import"),
        buckets.totals("unserved"),
    ];
    const own = load.map((kwh, i) => {
        const rest = kwh - (bought[i] ?? 0) - (imported[i] ?? 0) - (unserved[i] ?? 0);
        return Math.max(0, Math.round(rest * 1000) / 1000);
    });
    const series: Series[] = [
        { label: "Own generation and storage", colour: "orange", mark: "bar", values: own },
        { label: "From neighbours", colour: "blue", mark: "bar", values: bought },
        { label: sourceLabels(view).from, colour: "grey", mark: "bar", values: imported },
        { label: "Unserved", colour: "red", mark: "bar", values: unserved },
        { label: "To neighbours", colour: "sky", mark: "bar", below: true, values: buckets.totals("sold") },
        { label: sourceLabels(view).to, colour: "green", mark: "bar", below: true, values: buckets.totals("export") },
        { label: "Curtailed", colour: "yellow", mark: "bar", below: true, values: buckets.totals("curtailed") },
        { label: "Load", colour: "ink", mark: "line", values: load },
    ];
    return {
        ...buckets.frame(),
        title: "Energy by source",
        note: "Above zero, where the energy came from; below, where the surplus went.",
        yUnit: `kWh per ${buckets.grain}`,
        series: series.filter((one) => one.label === "Load" || nonZero(one)),
    };
}

function prices(view: View): Chart {
    const { run } = view;
    const buckets = new Buckets(view, run.zones);
    const zones = view.zone === undefined ? run.data.zones.map((_, zone) => zone) : [view.zone];
    const shown = zones.slice(0, DISTINCT_COLOURS);
    const zoneSeries = shown.map((zone): Series => {
        const label = run.data.zones.length > 1 ? zoneName(run, zone) : "Between neighbours";
        return { label, colour: nthColour(zone), mark: "line", values: buckets.means("price", zone) };
    });
    const tariff: Series[] = [
        {
            label: "Grid import",
            colour: "ink",
            mark: "dashed",
            values: buckets.meansFrom(run.community, "import_price"),
        },
        {
            label: "Grid export",
            colour: "grey",
            mark: "dashed",
            values: buckets.meansFrom(run.community, "export_price"),
        },
    ];
    return {
        ...buckets.frame(),
        title: "Prices by zone",
        note:
            (buckets.grain === "slot"
                ? ""
                : `Means for each ${buckets.grain}: a zone's over the slots that traded, the grid's over all. `) +
            "A gap means that nothing traded; zones with the same price cover each other." +
            (shown.length < zones.length
                ? ` These are the first ${shown.length} zones: choose one to see any other.`
                : ""),
        yUnit: `${run.currency} per kWh`,
        series: [...(isHeat(view) ? [] : tariff), ...zoneSeries].filter(present),
    };
}

function bills(view: View): Chart {
    const buckets = new Buckets(view);
    const running = (values: number[]) => {
        let total = 0;
        return values.map((value) => (total += value));
    };
    return {
        ...buckets.frame(),
        title: "Bill so far",
        note: "From the start of the chart. The gap between the lines is the saving. Below zero is money earned.",
        yUnit: view.run.currency,
        series: [
            {
                label: "Alone",
                colour: "grey",
                mark: "dashed",
                state: true,
                values: running(buckets.totals("bill_alone")),
            },
            {
                label: "With the exchange",
                colour: "blue",
                mark: "line",
                state: true,
                values: running(buckets.totals("bill")),
            },
        ],
    };
}

function charge(view: View): Chart {
    const buckets = new Buckets(view);
    const values = times(buckets.means("charge"), 100);
    const series: Series = { label: "Charge", colour: "green", mark: "line", state: true, values };
    const when = buckets.grain === "slot" ? "at the end of each slot" : `as the mean of each ${buckets.grain}`;
    return {
        ...buckets.frame(),
        title: "Battery charge",
        note: view.member ? `How full it is, ${when}.` : `How full all batteries are together, ${when}.`,
        yUnit: "% of capacity",
        range: [0, 100],
        series: [series].filter(present),
    };
}

function link(view: View): Chart | undefined {
    const parent = view.run.data.zones[view.zone ?? -1]?.parent ?? -1;
    if (parent < 0 || view.member) return undefined;
    const buckets = new Buckets(view);
    const name = zoneName(view.run, parent);
    const series: Series[] = [
        { label: `From ${name}`, colour: "blue", mark: "bar", values: buckets.totals("sent_down") },
        { label: `To ${name}`, colour: "sky", mark: "bar", below: true, values: buckets.totals("sent_up") },
    ];
    const note = "What neighbours traded across the link above this zone.";
    const yUnit = `kWh per ${buckets.grain}`;
    return { ...buckets.frame(), title: "Flow on the link", note, yUnit, series: series.filter(nonZero) };
}

function frequency(view: View): Chart | undefined {
    const nominal = view.run.data.summary.frequency?.nominal_hz;
    if (nominal === undefined) return undefined;
    const buckets = new Buckets(view, view.run.community);
    const off = (hertz: number) => Math.abs(hertz - nominal);
    const furthest = (which: "" | "_without") => {
        const highs = buckets.worst(`max_frequency${which}`, off);
        const lows = buckets.worst(`min_frequency${which}`, off);
        return lows.map((low, i) => (off(low ?? nominal) > off(highs[i] ?? nominal) ? low : (highs[i] ?? null)));
    };
    return {
        ...buckets.frame(),
        title: "Frequency",
        note: `The furthest from ${nominal} Hz in each ${buckets.grain}.`,
        yUnit: "Hz",
        floating: true,
        series: [
            {
                label: "With no response",
                colour: "red",
                mark: "dashed",
                values: furthest("_without"),
            },
            { label: "With the response", colour: "blue", mark: "line", values: furthest("") },
        ],
    };
}

function voltage(view: View): Chart | undefined {
    if (!view.run.data.summary.feeder) return undefined;
    const buckets = new Buckets(view, view.run.community);
    return {
        ...buckets.frame(),
        title: "Voltage on the feeder",
        note: `The highest and the lowest at any bus in each ${buckets.grain}.`,
        yUnit: "% of nominal voltage",
        floating: true,
        series: [
            {
                label: "Highest",
                colour: "orange",
                mark: "line",
                values: times(buckets.worst("max_voltage", Number), 100),
            },
            {
                label: "Lowest",
                colour: "blue",
                mark: "line",
                values: times(
                    buckets.worst("min_voltage", (pu) => -pu),
                    100,
                ),
            },
        ],
    };
}

function loading(view: View): Chart | undefined {
    if (!view.run.data.summary.feeder) return undefined;
    const buckets = new Buckets(view, view.run.community);
    const values = times(buckets.worst("max_loading", Number), 100);
    const series: Series = { label: "Fullest line", colour: "blue", mark: "line", values };
    const note = `The highest in each ${buckets.grain}.`;
    return { ...buckets.frame(), title: "Line loading", note, yUnit: "% of rating", series: [series].filter(present) };
}

export const CHARTS = { energy, prices, bills, charge, link, frequency, voltage, loading };

/** One of the charts over time, or nothing if the run has no data for it. A click drills one step down. */
export function ChartCard({ view, of }: { view: View; of: keyof typeof CHARTS }) {
    const chart = useMemo(() => CHARTS[of](view), [view, of]);
    if (!chart || chart.series.length === 0 || chart.edges.length < 2) return null;
    const level = view.period === view.charted ? view.below : view.period.level;
    return (
        <Card title={chart.title} note={chart.note} csv={() => csvOfTime(chart)}>
            <TimeChart
                label={chart.title}
                data={chart}
                height={of === "energy" ? 290 : undefined}
                onPick={level && ((at) => view.go({ level, at, detail: undefined }))}
            />
        </Card>
    );
}
