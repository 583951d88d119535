import { useCallback, useState } from "preact/hooks";
import uPlot from "uplot";
import { Card } from "../shared/Card";
import { paint } from "../shared/colours";
import { figure, kwh, sum } from "../shared/format";
import { axis, type Drawing, type Key, Plot, valueAxis } from "../shared/Plot";
import type { Book, Setup, Step } from "./data";

const TITLE = "Supply and demand";
const DEMAND: Key = { label: "Demand", colour: "blue", mark: "line" };
const SUPPLY: Key = { label: "Supply", colour: "orange", mark: "line" };
const PRICE: Key = { label: "Price", colour: "ink", mark: "dashed" };

/** Bids from the highest down, or offers from the lowest up. */
const meritOrder = (steps: Step[], buys: boolean) =>
    steps.filter((step) => step.buys === buys).sort((a, b) => (buys ? b.price - a.price : a.price - b.price));

/** A staircase through some steps, which leaves the chart upwards or downwards where they end. */
function stairs(key: Key, steps: Step[], exit?: "top" | "bottom"): uPlot.Series {
    const paths: uPlot.Series.PathBuilder = (plot) => {
        const stroke = new Path2D();
        let total = 0;
        for (const step of steps) {
            const y = plot.valToPos(step.price, "y", true);
            stroke.lineTo(plot.valToPos(total, "x", true), y);
            stroke.lineTo(plot.valToPos((total += step.kwh), "x", true), y);
        }
        if (exit)
            stroke.lineTo(plot.valToPos(total, "x", true), plot.bbox.top + (exit === "top" ? 0 : plot.bbox.height));
        return { stroke };
    };
    const dash = key.mark === "dashed" ? [6, 5] : undefined;
    return { stroke: paint(key.colour), width: dash ? 1.25 : 2.5, dash, points: { show: false }, paths };
}

function draw(steps: Step[], prices: number[]): ReturnType<Drawing> {
    const [bids, offers] = [meritOrder(steps, true), meritOrder(steps, false)];
    const width = 1.08 * Math.max(...[bids, offers].map((side) => sum(side.map((step) => step.kwh)))) || 1;
    const levels = [...steps.map((step) => step.price), ...prices];
    const [low, high] = [Math.min(0, ...levels), Math.max(0, ...levels) || 1];
    const series = [
        stairs(DEMAND, bids, "bottom"),
        stairs(SUPPLY, offers, "top"),
        ...prices.map((price) => stairs(PRICE, [{ zone: 0, buys: false, kwh: width, price }])),
    ];
    return {
        data: [[0, width], ...series.map(() => [low, high])],
        options: {
            scales: { x: { time: false, range: [0, width] }, y: { range: uPlot.rangeNum(low, high, 0.1, true) } },
            axes: [axis(), valueAxis()],
            series: [{}, ...series],
        },
    };
}

/** The book that the chain last cleared. */
export function Curves({ setup, book }: { setup: Setup; book: Book | null | undefined }) {
    const [zone, setZone] = useState(-1);
    const steps = book?.steps.filter((step) => zone < 0 || step.zone === zone) ?? [];
    const prices = [
        ...new Set(book?.prices.flatMap((price, at) => (price !== null && (zone < 0 || at === zone) ? price : []))),
    ];
    // A new block brings a new object for the same book.
    const drawing = useCallback(() => draw(steps, prices), [book?.slot, zone]);
    if (!book) return <Card title={TITLE} note="No slot has been cleared yet." />;

    const chooser = setup.zones.length > 1 && (
        <label class="inline">
            Zone
            <select value={zone} onChange={(event) => setZone(Number(event.currentTarget.value))}>
                <option value={-1}>All</option>
                {setup.zones.map(({ name }, index) => (
                    <option value={index}>{name}</option>
                ))}
            </select>
        </label>
    );
    const range = [...new Set([Math.min(...prices), Math.max(...prices)])].map(figure).join(" to ");
    const note =
        `Slot ${book.slot}, cleared by ${book.clearer}: ${kwh(book.traded_kwh)} traded in all` +
        (prices.length > 0 ? `; price ${range} ${setup.currency}/kWh.` : ".") +
        (zone < 0 && prices.length > 1 ? " Limits and fees keep the zones' prices apart." : "");
    const csv = () => [
        ["zone", "side", "kwh", "price"],
        ...steps.map((step) => [setup.zones[step.zone]?.name ?? "", step.buys ? "buy" : "sell", step.kwh, step.price]),
    ];
    return (
        <Card title={TITLE} note={note} actions={chooser} csv={csv}>
            <Plot
                label={TITLE}
                xUnit="kWh"
                yUnit={`${setup.currency} per kWh`}
                keys={[DEMAND, SUPPLY, PRICE]}
                drawing={drawing}
            />
        </Card>
    );
}
