import { useCallback, useMemo } from "preact/hooks";
import type uPlot from "uplot";
import { Card } from "../shared/Card";
import { paint } from "../shared/colours";
import { axis, type Drawing, type Key, Plot, valueAxis } from "../shared/Plot";
import { Buckets } from "./buckets";
import { secondsOf } from "./run";
import { grainsOf, type View } from "./view";

const MOST_POINTS = 1000;
const TITLE = "Load balance";

const ALONE: Key = { label: "Alone", colour: "orange", mark: "ring" };
const EXCHANGE: Key = { label: "With the exchange", colour: "blue", mark: "dot" };

type Point = [time: number, balance: number | null, alone: number | null, exchange: number | null];

const balance = (more = 0, less = 0) => (more + less === 0 ? null : (more - less) / (more + less));

function pointsOf(buckets: Buckets): Point[] {
    const [made, used] = [buckets.totals("generation"), buckets.totals("load")];
    const [outAlone, inAlone] = [buckets.totals("export_alone"), buckets.totals("import_alone")];
    const [out, into] = [buckets.totals("export"), buckets.totals("import")];
    return made.map((kwh, i) => [
        buckets.edges[i] ?? 0,
        balance(kwh, used[i]),
        balance(outAlone[i], inAlone[i]),
        balance(out[i], into[i]),
    ]);
}

function marks({ colour, mark }: Key): uPlot.Series {
    const paths: uPlot.Series.PathBuilder = (plot, series) => {
        const path = new Path2D();
        const radius = (mark === "ring" ? 3.5 : 2.25) * devicePixelRatio;
        plot.data[0].forEach((x, i) => {
            const y = plot.data[series]?.[i];
            if (y == null) return;
            const [left, top] = [plot.valToPos(x, "x", true), plot.valToPos(y, "y", true)];
            path.moveTo(left + radius, top);
            path.arc(left, top, radius, 0, 2 * Math.PI);
        });
        return mark === "ring" ? { stroke: path } : { fill: path };
    };
    return { stroke: paint(colour), fill: paint(colour), width: 1, points: { show: false }, paths };
}

function draw(points: Point[]): ReturnType<Drawing> {
    const sorted = points.filter((point) => point[1] !== null).sort((a, b) => (a[1] ?? 0) - (b[1] ?? 0));
    const range: [number, number] = [-1.08, 1.08];
    return {
        data: [sorted.map((point) => point[1] ?? 0), sorted.map((point) => point[2]), sorted.map((point) => point[3])],
        options: {
            scales: { x: { time: false, range }, y: { range } },
            axes: [axis({ incrs: [0.5, 1] }), { ...valueAxis(), incrs: [0.5, 1] }],
            series: [{}, marks(ALONE), marks(EXCHANGE)],
        },
    };
}

/** Each interval's balance of generation and load against its balance of export and import. */
export function Balance({ view }: { view: View }) {
    const { run, history, charted } = view;
    const few = grainsOf(run, history).find((g) => (charted.to - charted.from) / secondsOf(run, g) <= MOST_POINTS);
    const buckets = useMemo(() => new Buckets(view, history, few), [view, history, few]);
    const points = useMemo(() => pointsOf(buckets), [buckets]);
    const drawing = useCallback(() => draw(points), [points]);
    const csv = () => [
        ["time", "balance", "grid balance alone", "grid balance with the exchange"],
        ...points.map(([time, ...values]) => [run.calendar.iso(time), ...values]),
    ];
    const note =
        `One mark for each ${buckets.grain}. Marks between the top and the bottom ` +
        "mean that some exported while others imported.";
    return (
        <Card title={TITLE} note={note} csv={csv}>
            <Plot
                label={TITLE}
                xUnit="Balance, from −1 (only load) to 1 (only generation)"
                yUnit="Grid balance, from −1 (only import) to 1 (only export)"
                keys={[ALONE, EXCHANGE]}
                drawing={drawing}
            />
        </Card>
    );
}
