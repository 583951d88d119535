import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import { messageOf } from "../shared/server";
import { labelOf, parseValue, type Path, printValue, startsWith } from "./draft";
import { type FieldProps, useEditor } from "./editor";
import { kindOf } from "./schema";

const EXAMPLES: Record<string, string> = {
    duration: "as 15m or 7d",
    time: "as 17:30",
    at: "as 18h or 2026-06-01T18:00",
    date: "as 2026-06-01T00:00",
};

/** The attributes that tie a control to its label, description and error. */
interface Ties {
    id: string;
    "aria-invalid": boolean;
    "aria-describedby": string;
    "data-path": string;
}

interface FrameProps extends FieldProps {
    wide?: boolean;
    /** A fault that only the control knows of. */
    fault?: string;
    children: (ties: Ties) => ComponentChildren;
}

/** A control with its label, and under it its error and description. */
export function Frame({ schema, path, label, required, wide, fault, children }: FrameProps) {
    const id = useId();
    const { problem } = useEditor();
    const error = fault ?? (problem && startsWith(problem.path, path) ? problem.message : undefined);
    return (
        <div class={wide ? "field wide" : "field"}>
            <label for={id}>
                {label}
                {required && <span class="note"> (needed)</span>}
            </label>
            {children({ id, "aria-invalid": !!error, "aria-describedby": `${id}-help`, "data-path": path.join(".") })}
            <div id={`${id}-help`}>
                {error && <p class="error">{error}</p>}
                {schema.description && <p class="note">{schema.description}</p>}
            </div>
        </div>
    );
}

/** The text at a path, and a way to change it. Emptying it removes the key, so that the default holds again. */
function useText(path: Path, keepEmpty?: boolean): [string, (text: string) => void] {
    const { draft, edit } = useEditor();
    const value = draft.get(path);
    const keep = keepEmpty ?? typeof path.at(-1) === "number";
    // Each keystroke starts from before the first, so a key that is emptied and retyped keeps its place and comment.
    const change = (text: string) =>
        edit((_, before) => (text === "" && !keep ? before.remove(path) : before.set(path, text)), path);
    return [typeof value === "string" ? value : "", change];
}

function defaultOf({ schema }: FieldProps): string | undefined {
    const value = schema.default;
    return typeof value === "string" ? value : typeof value === "object" ? undefined : JSON.stringify(value);
}

function useSuggestions(kind: string): string[] {
    const { draft, participants } = useEditor();
    const zones = draft.get(["zones"]);
    if (kind === "zone") return Array.isArray(zones) ? zones.flatMap((zone) => labelOf(zone) ?? []) : [];
    if (kind === "timezone") return Intl.supportedValuesOf("timeZone");
    return kind === "participant" ? participants : [];
}

export function TextBox(props: FieldProps & { ties: Partial<Ties>; keepEmpty?: boolean; name?: string }) {
    const { schema, path, ties } = props;
    const [text, change] = useText(path, props.keepEmpty);
    const list = useId();
    const suggestions = [...useSuggestions(kindOf(schema)), ...(schema.enum ?? [])];
    return (
        <>
            <input
                {...ties}
                aria-label={props.name}
                value={text}
                placeholder={defaultOf(props) ?? EXAMPLES[kindOf(schema)]}
                list={suggestions.length > 0 ? list : undefined}
                autocomplete="off"
                spellcheck={false}
                onInput={(event) => change(event.currentTarget.value)}
            />
            {suggestions.length > 0 && (
                <datalist id={list}>
                    {suggestions.map((name) => (
                        <option value={name} />
                    ))}
                </datalist>
            )}
        </>
    );
}

export function ChoiceBox(props: FieldProps & { ties: Ties }) {
    const [text, change] = useText(props.path);
    const words = props.schema.enum ?? ["true", "false"];
    const fallback = defaultOf(props);
    return (
        <select {...props.ties} value={text} onChange={(event) => change(event.currentTarget.value)}>
            <option value="">{fallback ? `default (${fallback})` : "not set"}</option>
            {[...new Set([...words, text])].filter(Boolean).map((word) => (
                <option value={word}>{word}</option>
            ))}
        </select>
    );
}

export function FilePicker({
    label,
    many,
    onPick,
}: {
    label: string;
    many?: boolean;
    onPick: (files: File[]) => void;
}) {
    return (
        <label class="picker">
            {label}
            <input
                type="file"
                multiple={many}
                onChange={({ currentTarget: input }) => {
                    onPick([...(input.files ?? [])]);
                    input.value = "";
                }}
            />
        </label>
    );
}

export function FileBox(props: FieldProps & { ties: Ties }) {
    const { upload } = useEditor();
    const [, change] = useText(props.path);
    const [fault, setFault] = useState<string>();
    const take = ([file]: File[]) => {
        setFault(undefined);
        if (file) upload(file).then(change, (error: unknown) => setFault(messageOf(error)));
    };
    return (
        <>
            <div class="joined">
                <TextBox {...props} />
                <FilePicker label="Choose" onPick={take} />
            </div>
            {fault && <p class="error">{fault}</p>}
        </>
    );
}

/** Any value as one line of YAML. It serves lists of numbers, and whatever fits no other control. */
export function YamlBox({ path, ties, bare }: { path: Path; ties: Ties; bare?: boolean }) {
    const { draft, edit } = useEditor();
    const [typed, setTyped] = useState<string>();
    const value = draft.get(path);
    const printed = value === undefined ? "" : printValue(value);
    const read = (text: string) => parseValue(bare ? `[${text}]` : text);
    const unreadable = !!typed?.trim() && read(typed) === undefined;
    function change(text: string) {
        setTyped(text);
        const next = read(text);
        if (text.trim() === "") edit((now) => now.remove(path), path);
        else if (next !== undefined) edit((now) => now.set(path, next), path);
    }
    return (
        <>
            <input
                {...ties}
                value={typed ?? (bare ? printed.slice(1, -1) : printed)}
                placeholder={bare ? "separated by commas" : undefined}
                spellcheck={false}
                onInput={(event) => change(event.currentTarget.value)}
                onBlur={() => setTyped(undefined)}
            />
            {unreadable && <p class="error">This is not YAML yet, so the last value that was stays.</p>}
        </>
    );
}
