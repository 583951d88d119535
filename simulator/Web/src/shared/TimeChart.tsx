import { useCallback } from "preact/hooks";
import uPlot from "uplot";
import { type Calendar, type Unit } from "./calendar";
import { paint } from "./colours";
import type { Cell } from "./csv";
import { figure } from "./format";
import { axis, type Drawing, type Key, Plot, Swatch, valueAxis } from "./Plot";

/** Keeps a flat line, such as a steady 50 Hz, from getting a scale from 0 to 100. */
const LEAST_MARGIN = 0.05;

export interface Series extends Key {
    /** One for each interval. */
    values: (number | null)[];
    /** Bars stack upwards from zero, or with this downwards. */
    below?: boolean;
    /** Joins the values at their intervals' ends, as suits a state; else each holds for its whole interval. */
    state?: boolean;
}

export interface Span {
    from: number;
    to: number;
}

export interface TimeData {
    calendar: Calendar;
    /** The intervals' starts, then the last one's end. */
    edges: number[];
    /** How to name an interval. */
    unit: Unit;
    yUnit: string;
    series: Series[];
    range?: [number, number];
    /** Whether the scale may leave out zero. */
    floating?: boolean;
    shaded?: { label: string; spans: Span[] };
    selected?: Span;
}

export function csvOfTime({ calendar, edges, series, yUnit }: TimeData): Cell[][] {
    const rows = edges.slice(0, -1).map((time, i) => [calendar.iso(time), ...series.map((s) => s.values[i] ?? null)]);
    return [["time", ...series.map((one) => `${one.label} (${yUnit})`)], ...rows];
}

/** What is drawn for each series: bars as running totals, the tallest first so that the others cover it. */
function layers(series: Series[]): Series[] {
    const tops = new Map<number, number[]>();
    const bars = series
        .filter((one) => one.mark === "bar")
        .map((one) => {
            const sign = one.below ? -1 : 1;
            const values = one.values.map((value, i) => (tops.get(sign)?.[i] ?? 0) + sign * (value ?? 0));
            tops.set(sign, values);
            return { ...one, values };
        });
    return [...bars.reverse(), ...series.filter((one) => one.mark !== "bar")];
}

function outline(edges: number[], { values, state }: Series): uPlot.Series.PathBuilder {
    return (plot) => {
        const stroke = new Path2D();
        const x = (edge: number) => plot.valToPos(edges[edge] ?? 0, "x", true);
        values.forEach((value, i) => {
            if (value === null) return;
            const y = plot.valToPos(value, "y", true);
            if (values[i - 1] == null) stroke.moveTo(x(i), y);
            else if (!state) stroke.lineTo(x(i), y);
            stroke.lineTo(x(i + 1), y);
        });
        return { stroke };
    };
}

function columns(edges: number[], { values }: Series): uPlot.Series.PathBuilder {
    return (plot) => {
        const fill = new Path2D();
        const zero = plot.valToPos(0, "y", true);
        const room = plot.bbox.width / values.length;
        const gap = room > 8 ? Math.round(room * 0.07) : 0;
        const x = (edge: number) => Math.round(plot.valToPos(edges[edge] ?? 0, "x", true));
        values.forEach((value, i) => {
            if (value)
                fill.rect(x(i) + gap, zero, x(i + 1) - x(i) - 2 * gap || 1, plot.valToPos(value, "y", true) - zero);
        });
        return { fill };
    };
}

function style(edges: number[], series: Series): uPlot.Series {
    const colour = paint(series.colour);
    const points = { show: false };
    if (series.mark === "bar") return { fill: colour, width: 0, points, paths: columns(edges, series) };
    const dash = series.mark === "dashed" ? [6 * devicePixelRatio, 4 * devicePixelRatio] : undefined;
    return { stroke: colour, width: edges.length > 300 ? 1.25 : 1.75, dash, points, paths: outline(edges, series) };
}

function boxOf(plot: uPlot, { from, to }: Span): [number, number, number, number] {
    const { left, top, width, height } = plot.bbox;
    const x = (time: number) => Math.max(left, Math.min(left + width, plot.valToPos(time, "x", true)));
    return [x(from), top, Math.max(2, x(to) - x(from)), height];
}

function draw({ calendar, edges, series, range, floating, shaded, selected }: TimeData): ReturnType<Drawing> {
    const [from, to] = [edges[0] ?? 0, edges.at(-1) ?? 1];
    const drawn = layers(series);
    const ticks = (plot: uPlot) => calendar.ticks(from, to, Math.max(3, plot.width / 75));
    const middles = edges.slice(1).map((end, i) => (end + (edges[i] ?? end)) / 2);
    const fit = (_: uPlot, least: number | null, most: number | null) =>
        floating
            ? uPlot.rangeNum((least ?? 0) - LEAST_MARGIN, (most ?? 1) + LEAST_MARGIN, 0.1, true)
            : uPlot.rangeNum(Math.min(0, least ?? 0), least || most ? Math.max(0, most ?? 0) : 1, 0.1, true);
    const shade = (plot: uPlot) => {
        plot.ctx.save();
        plot.ctx.fillStyle = paint("shade");
        for (const span of shaded?.spans ?? []) plot.ctx.fillRect(...boxOf(plot, span));
        plot.ctx.restore();
    };
    const frame = (plot: uPlot) => {
        if (!selected) return;
        plot.ctx.save();
        plot.ctx.strokeStyle = paint("ink");
        plot.ctx.setLineDash([]);
        plot.ctx.lineWidth = devicePixelRatio;
        plot.ctx.strokeRect(...boxOf(plot, selected));
        plot.ctx.restore();
    };
    return {
        data: [middles, ...drawn.map((one) => one.values)],
        options: {
            scales: { x: { time: false, range: [from, to] }, y: { range: range ?? fit } },
            axes: [
                axis({
                    splits: (plot) => [...ticks(plot).keys()],
                    values: (plot) => [...ticks(plot).values()],
                    space: 1,
                }),
                valueAxis(),
            ],
            series: [{}, ...drawn.map((one) => style(edges, one))],
            hooks: { drawClear: [shade], draw: [frame] },
        },
    };
}

interface Props {
    label: string;
    /** Keep it the same object until it changes. */
    data: TimeData;
    height?: number;
    onPick?: (time: number) => void;
}

/** Stacked bars and lines over intervals of time. */
export function TimeChart({ label, data, height, onPick }: Props) {
    const { calendar, edges, series, shaded } = data;
    const shadeKey: Key[] = shaded?.spans.length ? [{ label: shaded.label, colour: "red", mark: "shade" }] : [];
    const describe = (index: number) => (
        <>
            <strong>{calendar.label(edges[index] ?? 0, data.unit)}</strong>
            {series.map((one) => (
                <div>
                    <Swatch {...one} /> {one.label} <b>{figure(one.values[index])}</b>
                </div>
            ))}
        </>
    );
    return (
        <Plot
            label={label}
            xUnit={`Time (${calendar.name})`}
            yUnit={data.yUnit}
            keys={[...series, ...shadeKey]}
            drawing={useCallback(() => draw(data), [data])}
            height={height}
            points={edges.length - 1}
            describe={describe}
            onPick={onPick && ((index) => onPick(edges[index] ?? 0))}
        />
    );
}
