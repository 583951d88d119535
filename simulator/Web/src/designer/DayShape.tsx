import { useRef, useState } from "preact/hooks";
import { figure } from "../shared/format";
import type { Path, Value } from "./draft";
import { useEditor } from "./editor";

const HOURS = Array.from({ length: 24 }, (_, hour) => `${String(hour).padStart(2, "0")}:00`);
const NOTCHES = 50;

export const isDayShape = (value: Value | undefined) =>
    value instanceof Map && value.size === HOURS.length && HOURS.every((hour) => Number(value.get(hour)) >= 0);

export const isDayList = (value: Value | undefined) =>
    Array.isArray(value) && value.length === HOURS.length && value.every((item) => Number(item) >= 0);

/** A value for each hour, from whatever was there: a number, 24 values, or values by time of day. */
export function dayShapeOf(value: Value | undefined): Value {
    function at(hour: number): Value | undefined {
        if (Array.isArray(value)) return value[hour % value.length];
        if (!(value instanceof Map)) return value;
        const times = [...value.keys()].sort((a, b) => a.padStart(5, "0").localeCompare(b.padStart(5, "0")));
        return value.get(times.findLast((time) => time.padStart(5, "0") <= (HOURS[hour] ?? "")) ?? times.at(-1) ?? "");
    }
    return new Map(HOURS.map((time, hour) => [time, String(Number(at(hour)) >= 0 ? Number(at(hour)) : 0.5)]));
}

function roundAbove(value: number): number {
    const power = 10 ** Math.floor(Math.log10(value || 1));
    return Number((([1, 2, 5].find((digit) => digit * power > value) ?? 10) * power).toPrecision(1));
}

/** Twenty-four bars to draw with a pointer, or to set with the arrow keys. */
export function DayShape({ path, unit }: { path: Path; unit: string }) {
    const { draft, edit } = useEditor();
    const steps: Path = Array.isArray(draft.get(path)) ? [...HOURS.keys()] : HOURS;
    const values = steps.map((step) => Number(draft.get([...path, step])));
    const [chosenTop, setTop] = useState(roundAbove(Math.max(...values)));
    const [focus, setFocus] = useState(0);
    const last = useRef<number>();
    const top = Math.max(chosenTop, ...values);

    function put(from: number, to: number, share: number) {
        const notches = Math.round(Math.max(0, Math.min(1, share)) * NOTCHES);
        const text = String(Number(((notches * top) / NOTCHES).toPrecision(4)));
        const hours = steps.slice(Math.min(from, to), Math.max(from, to) + 1);
        edit((now) => hours.reduce((next, hour) => next.set([...path, hour], text), now), path);
        setFocus(to);
    }

    function paint(event: PointerEvent, box: Element) {
        const { left, bottom, width, height } = box.getBoundingClientRect();
        const hour = Math.max(0, Math.min(23, Math.floor((24 * (event.clientX - left)) / width)));
        // A fast stroke skips hours between two events.
        const from = last.current === undefined ? hour : last.current + Math.sign(hour - last.current);
        put(from, hour, (bottom - event.clientY) / height);
        last.current = hour;
    }

    function onKeyDown(event: KeyboardEvent, box: Element) {
        const rise = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
        const move = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
        if (rise) put(focus, focus, (values[focus] ?? 0) / top + rise / NOTCHES);
        if (move) (box.children[focus + move] as HTMLElement | undefined)?.focus();
        if (rise ?? move) event.preventDefault();
    }

    const total = values.reduce((sum, value) => sum + value, 0);
    return (
        <div class="day">
            <div class="row spread">
                <label class="inline">
                    Top of the scale{unit && ` (${unit})`}
                    <input
                        size={5}
                        value={top}
                        onChange={(event) => setTop(Math.abs(Number(event.currentTarget.value)) || top)}
                    />
                </label>
                <span class="note">
                    {HOURS[focus]}: {figure(values[focus])} {unit}
                    {unit === "kW" && ` · ${figure(total)} kWh a day`}
                </span>
            </div>
            <div
                class="hours"
                role="group"
                aria-label="Daily shape"
                onKeyDown={(event) => onKeyDown(event, event.currentTarget)}
                onPointerDown={(event) => {
                    event.currentTarget.setPointerCapture(event.pointerId);
                    last.current = undefined;
                    paint(event, event.currentTarget);
                }}
                onPointerMove={(event) => {
                    if (event.currentTarget.hasPointerCapture(event.pointerId)) paint(event, event.currentTarget);
                }}
            >
                {values.map((value, hour) => (
                    <div
                        role="slider"
                        aria-label={HOURS[hour]}
                        aria-orientation="vertical"
                        aria-valuemin={0}
                        aria-valuemax={top}
                        aria-valuenow={value}
                        tabIndex={hour === focus ? 0 : -1}
                        onFocus={() => setFocus(hour)}
                    >
                        <i style={{ height: `${(100 * value) / top}%` }} />
                    </div>
                ))}
            </div>
            <div class="row spread unit" aria-hidden="true">
                {["00:00", "06:00", "12:00", "18:00", "24:00"].map((time) => (
                    <span>{time}</span>
                ))}
            </div>
            <p class="note">Drag across the bars to draw, or use the arrow keys.</p>
        </div>
    );
}
