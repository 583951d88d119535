import { useState } from "preact/hooks";
import { messageOf } from "../shared/server";
import type { Template } from "./api";
import { type Draft, labelOf, parseValue, type Value } from "./draft";
import { useEditor } from "./editor";
import { FilePicker } from "./Inputs";
import { freeName } from "./Structures";

const PARTICIPANTS = ["participants"];

/** Adds a participant under the name that it has, or the nearest that is free. */
function join(draft: Draft, entry: Map<string, Value>): Draft {
    const name = freeName(draft.get(PARTICIPANTS), labelOf(entry) ?? "participant");
    return draft.append(PARTICIPANTS, new Map([...entry, ["name", name]]));
}

function FromTemplate({ templates }: { templates: Template[] }) {
    const { edit } = useEditor();
    const [chosen, setChosen] = useState(0);
    const [copies, setCopies] = useState("1");
    function add(event: Event) {
        event.preventDefault();
        const template = parseValue(templates[chosen]?.yaml ?? "");
        if (!(template instanceof Map)) return;
        const count: [string, Value][] = copies === "1" ? [] : [["count", copies]];
        edit((draft) => join(draft, new Map([["name", ""], ...count, ...template])));
    }
    return (
        <form class="row" onSubmit={add}>
            <label class="inline">
                Template
                <select value={chosen} onChange={(event) => setChosen(Number(event.currentTarget.value))}>
                    {templates.map(({ title }, index) => (
                        <option value={index}>{title}</option>
                    ))}
                </select>
            </label>
            <label class="inline">
                How many
                <input
                    class="short"
                    type="number"
                    min={1}
                    required
                    value={copies}
                    onInput={(event) => setCopies(event.currentTarget.value)}
                />
            </label>
            <button>Add from template</button>
        </form>
    );
}

function FromMeters() {
    const { edit, upload } = useEditor();
    const [faults, setFaults] = useState<string[]>([]);
    const [over, setOver] = useState(false);
    async function take(files: File[]) {
        setFaults([]);
        for (const file of files) {
            try {
                const name = file.name.replace(/(?<=.)\.[^.]*$/, "").slice(0, 60);
                const meter = await upload(file);
                edit((draft) =>
                    join(
                        draft,
                        new Map([
                            ["name", name],
                            ["meter", meter],
                        ]),
                    ),
                );
            } catch (error) {
                setFaults((earlier) => [...earlier, `${file.name}: ${messageOf(error)}`]);
            }
        }
    }
    return (
        <div
            class={over ? "drop over" : "drop"}
            onDragOver={() => setOver(true)}
            onDragLeave={() => setOver(false)}
            onDrop={(event) => {
                setOver(false);
                void take([...(event.dataTransfer?.files ?? [])]);
            }}
        >
            <div class="row">
                Drop meter files here, or{" "}
                <FilePicker label="Choose meter files" many onPick={(files) => void take(files)} />
            </div>
            <p class="note">Each becomes a participant, and is copied into the folder “data” beside the scenario.</p>
            {faults.map((fault) => (
                <p class="error" role="alert">
                    {fault}
                </p>
            ))}
        </div>
    );
}

/** The two quick ways to add participants. */
export function Newcomers({ templates }: { templates: Template[] }) {
    return (
        <>
            <FromTemplate templates={templates} />
            <FromMeters />
        </>
    );
}
