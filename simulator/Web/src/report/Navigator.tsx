import { detailOf, detailsOf } from "./buckets";
import type { Grain } from "./data";
import { periodsIn, type Period, type View } from "./view";

/** A longer list is slow to open and no use to scroll; the table of bills finds anyone. */
const MOST_NAMES = 2000;

interface SelectProps {
    label: string;
    value: string | number | undefined;
    options: (readonly [value: string | number, label: string])[];
    /** The label of choosing nothing, if that is allowed. */
    none?: string;
    onChange: (value: string | undefined) => void;
}

function Select({ label, value, options, none, onChange }: SelectProps) {
    return (
        <label class="pick">
            <span>{label}</span>
            <select
                aria-label={label}
                value={value ?? ""}
                onChange={(event) => onChange(event.currentTarget.value || undefined)}
            >
                {none && <option value="">{none}</option>}
                {options.map(([key, text]) => (
                    <option value={key}>{text}</option>
                ))}
            </select>
        </label>
    );
}

const numeric = (text: string | undefined) => (text === undefined ? undefined : Number(text));
const capital = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

function PeriodSelect({ view, level, parent }: { view: View; level: Grain; parent: Period }) {
    const { run, path, go } = view;
    const short = (period: Period) => period.label.replace(/^.*, /, "");
    const options = periodsIn(run, level, parent).map((period) => [period.from, short(period)] as const);
    const pick = (at: string | undefined) =>
        go({ level: at ? level : parent.level, at: numeric(at) ?? (parent.level && parent.from), detail: undefined });
    const chosen = path.find((period) => period.level === level);
    return <Select label={capital(level)} value={chosen?.from} options={options} none="All" onChange={pick} />;
}

/** Chooses whose figures are shown, and for when. */
export function Navigator({ view }: { view: View }) {
    const { run, zone, member, path, period, go } = view;
    const members = run.members.filter((one) => zone === undefined || one.zone === zone);
    const listed = members.filter((one, place) => place < MOST_NAMES || one === member);
    const levels = [...path.slice(1).map((step) => step.level), view.below];
    const details = detailsOf(view);
    return (
        <nav class="toolbar row no-print" aria-label="Drill down">
            {run.data.zones.length > 1 && (
                <Select
                    label="Zone"
                    value={zone}
                    options={run.data.zones.map(({ name }, index) => [index, name])}
                    none="All"
                    onChange={(value) => go({ zone: numeric(value), participant: undefined })}
                />
            )}
            <Select
                label="Participant"
                value={member?.index}
                options={listed.map(({ index, name }) => [index, name])}
                none="All"
                onChange={(value) => go({ zone, participant: numeric(value) })}
            />
            {levels.map((level, depth) => {
                const parent = path[depth];
                return level && parent && <PeriodSelect key={level} view={view} level={level} parent={parent} />;
            })}
            {period.level && (
                <div class="row">
                    <button
                        aria-label="Earlier"
                        disabled={period.from <= run.from}
                        onClick={() => go({ level: period.level, at: period.from - 1 })}
                    >
                        ←
                    </button>
                    <button
                        aria-label="Later"
                        disabled={period.to >= run.to}
                        onClick={() => go({ level: period.level, at: period.to })}
                    >
                        →
                    </button>
                </div>
            )}
            {details.length > 1 && (
                <Select
                    label="Chart by"
                    value={detailOf(view)}
                    options={details.map((grain) => [grain, capital(grain)])}
                    onChange={(value) => go({ detail: details.find((grain) => grain === value) })}
                />
            )}
        </nav>
    );
}
