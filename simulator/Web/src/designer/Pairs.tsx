import { useState } from "preact/hooks";
import type { Value } from "./draft";
import { type FieldProps, useEditor } from "./editor";
import { Field } from "./Field";
import { CellBox, RemoveRow, RowProblem } from "./Rows";
import { kindOf, type Schema } from "./schema";

/** A key for a new row that follows the last: the next hour, or the next number. */
function nextKey(keys: string[], schedule: boolean): string {
    const last = keys.at(-1);
    const start = Number.parseInt(last ?? "");
    const candidates = Array.from({ length: 24 }, (_, step) => {
        if (last === undefined) return schedule ? "00:00" : "0";
        if (last.includes(":")) return `${String((start + step + 1) % 24).padStart(2, "0")}:00`;
        return Number.isNaN(start) ? (step === 0 ? "else" : `key${step}`) : String(start + step + 1);
    });
    return candidates.find((key) => !keys.includes(key)) ?? `key${keys.length}`;
}

/** A map whose keys are the user's own, as a table: prices by time of day, or a power curve. */
export function Pairs({ schema, path, label }: FieldProps) {
    const { draft, edit } = useEditor();
    const [clash, setClash] = useState<string>();
    const found = draft.get(path);
    const entries: [string, Value][] = found instanceof Map ? [...found] : [];
    const keys = entries.map(([key]) => key);
    const inner: Schema = typeof schema.additionalProperties === "object" ? schema.additionalProperties : {};
    const schedule = kindOf(schema) === "schedule";
    const heading = schedule ? "From, or when" : "At";

    function rename(key: string, input: HTMLInputElement) {
        const wanted = input.value.trim();
        const refused = wanted === "" || (wanted !== key && keys.includes(wanted));
        setClash(refused && wanted !== "" ? `There is a row for ${wanted} already.` : undefined);
        if (refused) input.value = key;
        else edit((now) => now.rename([...path, key], wanted));
    }

    const add = () => edit((now) => now.set([...path, nextKey(keys, schedule)], entries.at(-1)?.[1] ?? "0"));
    return (
        <>
            <table class="pairs" aria-label={label}>
                <thead>
                    <tr>
                        <th scope="col">{heading}</th>
                        <th scope="col">Value</th>
                        <td />
                    </tr>
                </thead>
                <tbody>
                    {entries.map(([key, value], row) => (
                        <tr key={row}>
                            <td>
                                <KeyBox
                                    label={`${heading}, row ${row + 1}`}
                                    text={key}
                                    onDone={(input) => rename(key, input)}
                                />
                            </td>
                            {typeof value === "string" ? (
                                <CellBox schema={{}} path={[...path, key]} label={`${label} at ${key}`} keepEmpty />
                            ) : (
                                <td>
                                    <Field schema={inner} path={[...path, key]} label={key} />
                                </td>
                            )}
                            <RemoveRow path={[...path, key]} label={key} />
                        </tr>
                    ))}
                </tbody>
            </table>
            {clash && <p class="error">{clash}</p>}
            <RowProblem path={path} />
            <div class="row">
                <button onClick={add}>Add row</button>
                {schedule && (
                    <span class="note">
                        A row starts at a time (17:00), or names days (weekdays) or months (jun-sep).
                    </span>
                )}
            </div>
        </>
    );
}

/** A key changes only once it is complete: half of one might be another row's. */
function KeyBox({ label, text, onDone }: { label: string; text: string; onDone: (input: HTMLInputElement) => void }) {
    const [typed, setTyped] = useState<string>();
    return (
        <input
            aria-label={label}
            value={typed ?? text}
            onInput={(event) => setTyped(event.currentTarget.value)}
            onChange={(event) => {
                setTyped(undefined);
                onDone(event.currentTarget);
            }}
        />
    );
}
