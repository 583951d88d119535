import { useEffect, useRef, useState } from "preact/hooks";
import { Card } from "../shared/Card";
import { count } from "../shared/format";
import { Lost, messageOf, usePoll } from "../shared/server";
import { Warnings } from "../shared/Warnings";
import * as api from "./api";
import { type Editor, EditorContext } from "./editor";
import { Forms, tabOf } from "./Forms";
import { useDraft, useTrials, useVerdict } from "./state";
import { Trials } from "./Trials";

const HEARTBEAT_MS = 2000;

function useLeaveGuard(unsaved: boolean) {
    useEffect(() => {
        const listening = new AbortController();
        const prevent = (event: Event) => event.preventDefault();
        if (unsaved) addEventListener("beforeunload", prevent, listening);
        // A file that misses the drop zone would replace the page.
        const files = (event: DragEvent) => event.dataTransfer?.types.includes("Files") && prevent(event);
        addEventListener("dragover", files, listening);
        addEventListener("drop", files, listening);
        return () => listening.abort();
    }, [unsaved]);
}

export function Designer({ opening }: { opening: api.Opening }) {
    const { lost } = usePoll("/api/alive", HEARTBEAT_MS);
    const { draft, edit, undo } = useDraft(opening.yaml);
    const { problem, outline, participants, current } = useVerdict(draft, lost);
    const { trial, simulate, stop } = useTrials();
    const [disk, setDisk] = useState({ text: opening.yaml, version: opening.version });
    const [tab, setTab] = useState("participants");
    const [failure, setFailure] = useState<string>();
    const unsaved = draft.text !== disk.text;
    useLeaveGuard(unsaved);

    // On a narrow screen the results are below the forms, out of sight.
    const results = useRef<HTMLElement>(null);
    useEffect(() => {
        const below = results.current && results.current.getBoundingClientRect().top > innerHeight;
        if (trial && below) results.current?.scrollIntoView();
    }, [trial]);

    const attempt = (action: () => Promise<void>) => () => {
        setFailure(undefined);
        action().catch((error: unknown) => setFailure(messageOf(error)));
    };
    const save = attempt(async () => setDisk({ text: draft.text, ...(await api.save(draft.text, disk.version)) }));

    function showProblem() {
        if (problem) setTab(tabOf(problem, opening.schema));
        setTimeout(() => document.querySelector<HTMLElement>("[aria-invalid=true], .error[tabindex]")?.focus(), 50);
    }

    const tooLarge = () => new Error(`The limit for one file is ${opening.max_upload_bytes / 2 ** 20} MiB.`);
    const upload: Editor["upload"] = (file) =>
        file.size > opening.max_upload_bytes ? Promise.reject(tooLarge()) : api.upload(file).then(({ path }) => path);

    return (
        <main class="stack">
            <header>
                <p class="kicker">Exchange designer</p>
                <h1>{opening.file.split(/[/\\]/).at(-1)}</h1>
                <p class="note">{opening.file}</p>
            </header>
            <div class="toolbar stack">
                <div class="row">
                    <button class="primary" onClick={stop ?? attempt(() => simulate(draft.text))}>
                        {stop ? "Stop" : "Simulate"}
                    </button>
                    <button onClick={save}>Save</button>
                    <button disabled={!undo} onClick={undo}>
                        Undo
                    </button>
                    <span class={unsaved ? "badge bad" : "badge"} data-state="file">
                        {unsaved ? "Unsaved changes" : disk.version === null ? "Not saved yet" : "Saved"}
                    </span>
                    <span class="note verdict" role="status" aria-busy={!current}>
                        {problem ? (
                            <button class="quiet error" onClick={showProblem}>
                                {problem.message}
                            </button>
                        ) : (
                            outline &&
                            `No errors: ${count(outline.participants, "participant")}, ${count(outline.slots, "slot")}.`
                        )}
                    </span>
                </div>
                <Lost lost={lost} advice="Your edits stay in this page." />
                {failure && (
                    <p class="alarm" role="alert">
                        {failure}
                    </p>
                )}
            </div>
            <div class="workbench">
                <EditorContext.Provider
                    value={{ draft, edit, problem, participants, upload, presets: opening.presets }}
                >
                    <Forms opening={opening} tab={tab} onTab={setTab} />
                </EditorContext.Provider>
                <aside ref={results} class="stack" aria-label="Results" aria-busy={!!stop}>
                    <Warnings
                        warnings={(trial?.text === draft.text ? trial.run.data.summary : outline)?.warnings ?? []}
                    />
                    {trial ? (
                        <Trials run={trial.run} before={trial.before} stale={trial.text !== draft.text} />
                    ) : (
                        <Card
                            title="Result"
                            note={stop ? "Simulating…" : "Press Simulate to see what the community saves."}
                        />
                    )}
                </aside>
            </div>
        </main>
    );
}
