import { useState } from "preact/hooks";
import { words } from "../shared/format";
import { startsWith, type Value } from "./draft";
import { type FieldProps, useEditor } from "./editor";
import { Field } from "./Field";
import { TextBox } from "./Inputs";
import { kindOf, type Schema } from "./schema";

/** A key for a new row that follows the last: the next hour, or a threshold ten higher. */
function nextKey(keys: string[], schedule: boolean): string {
    const last = keys.at(-1);
    const start = Number.parseInt(last ?? "");
    const candidates = Array.from({ length: 24 }, (_, step) => {
        if (last === undefined) return schedule ? "00:00" : "0";
        if (last.includes(":")) return `${String((start + step + 1) % 24).padStart(2, "0")}:00`;
        return Number.isNaN(start) ? (step === 0 ? "else" : `key${step}`) : String(start + 10 * (step + 1));
    });
    return candidates.find((key) => !keys.includes(key)) ?? `key${keys.length}`;
}

/** A map whose keys are the user's own, as a table: prices by time of day, or a charge policy's rows. */
export function Pairs({ schema, path, label }: FieldProps) {
    const { draft, edit, problem } = useEditor();
    const [clash, setClash] = useState<string>();
    const found = draft.get(path);
    const entries: [string, Value][] = found instanceof Map ? [...found] : [];
    const keys = entries.map(([key]) => key);
    const inner: Schema = typeof schema.additionalProperties === "object" ? schema.additionalProperties : {};
    const schedule = kindOf(schema) === "schedule";
    const heading = schema.propertyNames?.title ?? (schedule ? "From, or when" : "Key");
    const columns = Object.entries(inner.properties ?? {});

    function rename(key: string, input: HTMLInputElement) {
        const wanted = input.value.trim();
        const refused = wanted === "" || (wanted !== key && keys.includes(wanted));
        setClash(refused && wanted !== "" ? `There is a row for ${wanted} already.` : undefined);
        if (refused) input.value = key;
        else edit((now) => now.rename([...path, key], wanted));
    }

    function cells(key: string, value: Value) {
        const here = [...path, key];
        const box = (field: Schema, at: typeof here, name: string) => {
            const ties = { "data-path": at.join("."), "aria-invalid": !!problem && startsWith(problem.path, at) };
            return (
                <td>
                    <TextBox schema={field} path={at} label={name} name={`${name} at ${key}`} ties={ties} keepEmpty />
                </td>
            );
        };
        if (value instanceof Map && columns.length > 0 && [...value.keys()].every((name) => inner.properties?.[name])) {
            return columns.map(([name, field]) => box(field, [...here, name], words(name)));
        }
        return typeof value === "string" && columns.length === 0 ? (
            box({}, here, label)
        ) : (
            <td colSpan={Math.max(1, columns.length)}>
                <Field schema={inner} path={here} label={key} />
            </td>
        );
    }

    const blank = columns.length > 0 ? new Map(columns.map(([name]) => [name, "1"])) : "0";
    const add = () => edit((now) => now.set([...path, nextKey(keys, schedule)], entries.at(-1)?.[1] ?? blank));
    const inRow = problem && problem.path.length > path.length && startsWith(problem.path, path);
    return (
        <>
            <table class="pairs" aria-label={label}>
                <thead>
                    <tr>
                        <th scope="col">{heading}</th>
                        {columns.map(([name, field]) => (
                            <th scope="col" title={field.description}>
                                {words(name)}
                            </th>
                        ))}
                        {columns.length === 0 && <th scope="col">{label}</th>}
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
                            {cells(key, value)}
                            <td>
                                <button
                                    class="quiet"
                                    aria-label={`Remove ${key}`}
                                    onClick={() => edit((now) => now.remove([...path, key]))}
                                >
                                    ✕
                                </button>
                            </td>
                        </tr>
                    ))}
                </tbody>
            </table>
            {(clash ?? inRow) && (
                <p class="error" tabIndex={-1}>
                    {clash ?? problem?.message}
                </p>
            )}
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
