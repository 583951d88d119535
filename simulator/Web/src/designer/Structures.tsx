import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { count, words } from "../shared/format";
import { labelOf, type Path, startsWith, type Value } from "./draft";
import { type FieldProps, useEditor } from "./editor";
import { Field } from "./Field";
import { kindOf, type Schema } from "./schema";

/** A map with more keys than this shows only the first few, and those in use, until asked for all. */
const FEW_KEYS = 7;
const FIRST_KEYS = 3;
const ITEMS_AT_ONCE = 50;

/** An error about a map or list as a whole. */
export function ProblemAt({ path }: { path: Path }) {
    const { problem } = useEditor();
    const here = problem?.path.length === path.length && startsWith(problem.path, path);
    return here ? (
        <p class="error" tabIndex={-1}>
            {problem.message}
        </p>
    ) : null;
}

interface FoldProps {
    path: Path;
    open: boolean;
    summary: ComponentChildren;
    children: ComponentChildren;
}

/** A part that folds away, and unfolds when the error is inside. */
function Fold({ path, open, summary, children }: FoldProps) {
    const { problem } = useEditor();
    const faulty = problem !== undefined && startsWith(problem.path, path);
    const [shown, setShown] = useState(open || faulty);
    useEffect(() => setShown((last) => last || faulty), [faulty]);
    return (
        <details class="fold wide" open={shown} onToggle={(event) => setShown(event.currentTarget.open)}>
            <summary>
                {summary} {faulty && !shown && <span class="badge bad">Error</span>}
            </summary>
            {shown && <div class="inside">{children}</div>}
        </details>
    );
}

export function Group({
    schema,
    path,
    label,
    open,
    children,
}: FieldProps & { open?: boolean; children: ComponentChildren }) {
    const present = useEditor().draft.get(path) !== undefined;
    return (
        <Fold path={path} open={open ?? present} summary={<strong>{label}</strong>}>
            {schema.description && <p class="note">{schema.description}</p>}
            <ProblemAt path={path} />
            {children}
        </Fold>
    );
}

/** For a map whose keys depend on its type, the schema of that type. */
function variantOf(schema: Schema, value: Map<string, Value>): Schema {
    const tag = schema["x-tag"];
    if (!tag || !schema.oneOf) return schema;
    const types: Schema = { "x-kind": "choice", type: "string", enum: schema.oneOf.map((one) => one.title ?? "") };
    const variant = schema.oneOf.find((one) => one.title === value.get(tag));
    const properties = { ...variant?.properties, [tag]: { ...types, description: variant?.description } };
    return { ...variant, properties, required: variant?.required ?? [tag] };
}

interface KeysProps {
    schema: Schema;
    path: Path;
    /** Keys that are shown elsewhere. */
    except?: string[];
    /** Shows every field, however many. */
    all?: boolean;
}

/** The fields of a map, then any keys that the schema does not know, so that nothing is hidden. */
export function Keys({ schema, path, except = [], all: always = false }: KeysProps) {
    const { draft, edit, problem } = useEditor();
    const found = draft.get(path);
    const value = found instanceof Map ? found : new Map<string, Value>();
    const { properties = {}, required = [] } = variantOf(schema, value);
    const keys = Object.entries(properties).filter(([key]) => !except.includes(key));
    const [all, setAll] = useState(false);

    // A field that has been shown stays when it is emptied.
    const seen = useRef(new Set<string>()).current;
    keys.forEach(([key], place) => {
        const usual =
            always || keys.length <= FEW_KEYS || place < FIRST_KEYS || key === "devices" || required.includes(key);
        if (usual || value.has(key) || (problem && startsWith(problem.path, [...path, key]))) seen.add(key);
    });
    const shown = keys.filter(([key]) => all || seen.has(key));
    const isBlock = (field: Schema) => Number(["map", "list", "tagged", "pairs"].includes(kindOf(field)));
    return (
        <div class="fields">
            {shown
                .sort(([, a], [, b]) => isBlock(a) - isBlock(b))
                .map(([key, field]) => (
                    <Field
                        key={key}
                        schema={field}
                        path={[...path, key]}
                        label={words(key)}
                        required={required.includes(key)}
                    />
                ))}
            {[...value.keys()]
                .filter((key) => !Object.hasOwn(properties, key))
                .map((key) => (
                    <div class="alternatives" key={key}>
                        <button class="quiet form" onClick={() => edit((now) => now.remove([...path, key]))}>
                            Remove
                        </button>
                        <Field
                            schema={{ description: "This key is not known here." }}
                            path={[...path, key]}
                            label={key}
                        />
                    </div>
                ))}
            {(all || shown.length < keys.length) && (
                <div class="wide">
                    <button class="quiet" aria-expanded={all} onClick={() => setAll(!all)}>
                        {all ? "Fewer settings" : `${count(keys.length - shown.length, "more setting")}…`}
                    </button>
                </div>
            )}
        </div>
    );
}

/** A name that no item of a list has yet. */
export function freeName(list: Value | undefined, wanted: string): string {
    const taken = new Set(Array.isArray(list) ? list.map(labelOf) : []);
    let name = wanted;
    for (let n = 2; taken.has(name); n++) name = `${wanted}${n}`;
    return name;
}

/** A few words on what an item holds, for when it is folded. */
function gist(item: Value): string {
    if (!(item instanceof Map)) return "";
    const parts = [...item].flatMap(([key, value]) => {
        if (Array.isArray(value)) return value.flatMap((inner) => labelOf(inner) ?? []).join(", ") || [];
        return typeof value === "string" && value !== labelOf(item) ? `${key.replaceAll("_", " ")} ${value}` : [];
    });
    return parts.slice(0, 4).join(" · ");
}

/** What a new item starts with: enough to be valid where that takes no guess. */
function newItem(schema: Schema, list: Value[], noun: string, type?: string): Value {
    const item = new Map<string, Value>();
    if (type) {
        item.set(schema["x-tag"] ?? "type", type);
        const named = schema.oneOf?.find((one) => one.title === type)?.properties?.name;
        if (named && freeName(list, type) !== type) item.set("name", freeName(list, type));
    } else if (schema.properties?.name) {
        item.set("name", freeName(list, noun));
        const root = labelOf(list[0]);
        if (schema.properties.parent && root) item.set("parent", root);
    }
    return item;
}

/** A list of maps: zones, participants, devices, events. */
export function Items({ schema, path, label }: FieldProps) {
    const { draft, edit, problem } = useEditor();
    const found = draft.get(path);
    const list = Array.isArray(found) ? found : [];
    const item = schema.items ?? {};
    const noun = label.toLowerCase().endsWith("s") ? label.toLowerCase().slice(0, -1) : "row";
    const [limit, setLimit] = useState(ITEMS_AT_ONCE);
    const add = (type?: string) => edit((now) => now.append(path, newItem(item, list, noun, type)));

    // Items that were there at first start folded, and an added one open. Removing one starts the others afresh.
    const known = useRef({ length: list.length, folded: list.length > 1 ? list.length : 0, round: 0 }).current;
    if (list.length < known.length) Object.assign(known, { folded: list.length, round: known.round + 1 });
    if (list.length > known.length + 1) known.folded = list.length;
    known.length = list.length;
    const listed = (index: number) =>
        index < limit || index >= known.folded || (problem && startsWith(problem.path, [...path, index]));

    return (
        <div class="items">
            {list.map((value, index) => {
                const here = [...path, index];
                const name = labelOf(value) ?? `${words(noun)} ${index + 1}`;
                const summary = (
                    <>
                        <strong>{name}</strong> <span class="note">{gist(value)}</span>
                    </>
                );
                return (
                    listed(index) && (
                        <div class="item" key={`${known.round}.${index}`}>
                            <Fold path={here} open={index >= known.folded} summary={summary}>
                                {value instanceof Map && !item.anyOf ? (
                                    <>
                                        <ProblemAt path={here} />
                                        <Keys schema={item} path={here} />
                                    </>
                                ) : (
                                    <Field schema={item} path={here} label={name} />
                                )}
                            </Fold>
                            <button
                                class="quiet remove"
                                aria-label={`Remove ${name}`}
                                onClick={() => edit((now) => now.remove(here))}
                            >
                                Remove
                            </button>
                        </div>
                    )
                );
            })}
            <div class="row">
                {known.folded > limit && <button onClick={() => setLimit(limit + ITEMS_AT_ONCE)}>Show more</button>}
                {item.oneOf ? (
                    <AddByType noun={noun} types={item.oneOf} add={add} />
                ) : (
                    <button onClick={() => add()}>Add {noun}</button>
                )}
            </div>
        </div>
    );
}

function AddByType({ noun, types, add }: { noun: string; types: Schema[]; add: (type?: string) => void }) {
    const [type, setType] = useState(types[0]?.title);
    return (
        <>
            <select
                aria-label={`Type of new ${noun}`}
                value={type}
                onChange={(event) => setType(event.currentTarget.value)}
            >
                {types.map(({ title }) => (
                    <option value={title}>{title}</option>
                ))}
            </select>
            <button onClick={() => add(type)}>Add {noun}</button>
        </>
    );
}
