import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { type Colour, paint } from "./colours";
import { number } from "./format";

const HEIGHT = 230;
const PRINT_WIDTH = 660;
const FONT = "12px system-ui, sans-serif";

export type Mark = "bar" | "line" | "dashed" | "dot" | "ring" | "shade";

export interface Key {
    label: string;
    colour: Colour;
    mark: Mark;
}

/** Everything that uPlot needs but a size. It is asked for again whenever the theme changes. */
export type Drawing = () => { options: Omit<uPlot.Options, "width" | "height">; data: uPlot.AlignedData };

interface Props {
    label: string;
    xUnit: string;
    yUnit: string;
    keys: Key[];
    /** Keep it the same object until the data changes. */
    drawing: Drawing;
    height?: number;
    /** The number of points along x that the pointer and the arrow keys can rest on. */
    points?: number;
    describe?: (index: number) => ComponentChildren;
    onPick?: (index: number) => void;
}

export function axis(extra: uPlot.Axis = {}): uPlot.Axis {
    return {
        font: FONT,
        stroke: paint("muted"),
        grid: { stroke: paint("line"), width: 1 },
        ticks: { show: false },
        size: 28,
        values: (_, splits) => splits.map((value) => number(value, 6)),
        ...extra,
    };
}

/** A vertical axis as wide as its longest label. */
export function valueAxis(): uPlot.Axis {
    const size = (_: uPlot, labels: string[] | null) => 14 + 7 * Math.max(4, ...(labels ?? []).map((l) => l.length));
    return axis({ size });
}

export function Legend({ keys }: { keys: Key[] }) {
    return (
        <ul class="legend">
            {keys.map((key) => (
                <li>
                    <Swatch {...key} /> {key.label}
                </li>
            ))}
        </ul>
    );
}

export const Swatch = ({ colour, mark }: Key) => <i class={`swatch ${mark}`} style={{ color: `var(--${colour})` }} />;

/** Keeps a uPlot chart in step with its box, the theme and the printer, and adds units, a legend and a keyboard. */
export function Plot({ label, xUnit, yUnit, keys, drawing, height = HEIGHT, points = 0, describe, onPick }: Props) {
    const box = useRef<HTMLDivElement>(null);
    const chart = useRef<uPlot>();
    const [cursor, setCursor] = useState<number | null>(null);

    useLayoutEffect(() => {
        const element = box.current;
        if (!element) return;
        const draw = (width: number) => {
            chart.current?.destroy();
            const { options, data } = drawing();
            const hooks = { ...options.hooks, setCursor: [(plot: uPlot) => setCursor(plot.cursor.idx ?? null)] };
            const pointer = { show: points > 0, y: false, points: { show: false }, drag: { x: false, y: false } };
            const all = { ...options, width, height, hooks, cursor: pointer, legend: { show: false } };
            chart.current = new uPlot({ padding: [10, 18, 0, 0], ...all }, data, element);
        };
        const fit = () => draw(element.clientWidth);
        const print = () => draw(PRINT_WIDTH);
        const resizes = new ResizeObserver(() => {
            if (element.clientWidth !== chart.current?.width)
                chart.current?.setSize({ width: element.clientWidth, height });
        });
        const listening = new AbortController();
        matchMedia("(prefers-color-scheme: dark)").addEventListener("change", fit, listening);
        addEventListener("beforeprint", print, listening);
        addEventListener("afterprint", fit, listening);
        fit();
        resizes.observe(element);
        return () => {
            listening.abort();
            resizes.disconnect();
            chart.current?.destroy();
            chart.current = undefined;
        };
    }, [drawing, height, points]);

    const at = cursor !== null && cursor < points ? cursor : null;

    // A tap moves the cursor and clicks at once, before the state has followed.
    function onClick() {
        const index = chart.current?.cursor.idx;
        if (index != null) onPick?.(index);
    }

    function onKeyDown(event: KeyboardEvent) {
        const moves: Record<string, number> = {
            ArrowLeft: (at ?? points) - 1,
            ArrowRight: (at ?? -1) + 1,
            Home: 0,
            End: points - 1,
        };
        const move = moves[event.key];
        if (event.key === "Enter" && at !== null) onPick?.(at);
        if (move === undefined || !chart.current) return;
        event.preventDefault();
        const index = Math.max(0, Math.min(points - 1, move));
        chart.current.setCursor(
            { left: chart.current.valToPos(chart.current.data[0][index] ?? 0, "x"), top: 0 },
            false,
        );
        setCursor(index);
    }

    return (
        <figure class="plot">
            <div class="unit">{yUnit}</div>
            <div
                ref={box}
                class={onPick ? "canvas pickable" : "canvas"}
                style={{ minHeight: `${height}px` }}
                role="img"
                aria-label={points > 0 ? `${label}. The arrow keys read its values.` : label}
                tabIndex={points > 0 ? 0 : undefined}
                onKeyDown={onKeyDown}
                onBlur={() => setCursor(null)}
                onClick={onClick}
            />
            <div aria-live="polite">
                {at !== null && describe && <div class={at < points / 2 ? "tip right" : "tip"}>{describe(at)}</div>}
            </div>
            <div class="unit x">{xUnit}</div>
            <Legend keys={keys} />
        </figure>
    );
}
