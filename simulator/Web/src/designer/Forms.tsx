import { Card } from "../shared/Card";
import { words } from "../shared/format";
import type { Opening } from "./api";
import { Draft } from "./draft";
import { type Problem, useEditor } from "./editor";
import { Newcomers } from "./Newcomers";
import { kindOf, type Schema } from "./schema";
import { Items, Keys, ProblemAt } from "./Structures";

export const GENERAL = "general";
export const SOURCE = "YAML";

/** Each list at the top of a scenario has a tab; the rest of the keys share one. */
const listsOf = (schema: Schema) =>
    Object.entries(schema.properties ?? {}).flatMap(([key, field]) => (kindOf(field) === "list" ? key : []));

export function tabOf({ path }: Problem, schema: Schema): string {
    return path.length === 0 ? SOURCE : (listsOf(schema).find((key) => key === path[0]) ?? GENERAL);
}

function Source() {
    const { draft, edit, problem } = useEditor();
    return (
        <>
            <p class="note">This is the text that is saved. The forms keep its comments and its order.</p>
            {problem && (
                <p class="error" tabIndex={-1}>
                    {problem.line && `Line ${problem.line}: `}
                    {problem.message}
                </p>
            )}
            <textarea
                aria-label="Scenario YAML"
                rows={28}
                wrap="off"
                spellcheck={false}
                value={draft.text}
                onInput={({ currentTarget: { value } }) => edit(() => new Draft(value), [SOURCE])}
            />
        </>
    );
}

function Tab({ tab, opening: { schema, templates } }: { tab: string; opening: Opening }) {
    const { draft } = useEditor();
    if (tab === SOURCE) return <Source />;
    const field = schema.properties?.[tab];
    const value = draft.get([tab]);
    const unfit = (draft.root && !(draft.root instanceof Map)) || (field && value && !Array.isArray(value));
    if (draft.syntaxError !== undefined || unfit) {
        return <p class="alarm">The forms cannot show this text. Mend it under YAML. {draft.syntaxError}</p>;
    }
    if (!field) return <Keys schema={schema} path={[]} except={listsOf(schema)} all />;
    return (
        <>
            <p class="note">{field.description}</p>
            {tab === "participants" && <Newcomers templates={templates} />}
            <ProblemAt path={[tab]} />
            <Items schema={field} path={[tab]} label={words(tab)} />
        </>
    );
}

export function Forms({ opening, tab, onTab }: { opening: Opening; tab: string; onTab: (tab: string) => void }) {
    const { draft, problem } = useEditor();
    const faulty = problem && tabOf(problem, opening.schema);
    return (
        <div class="stack">
            <nav class="tabs" aria-label="Parts of the scenario">
                {[GENERAL, ...listsOf(opening.schema), SOURCE].map((name) => {
                    const list = draft.get([name]);
                    return (
                        <button aria-current={name === tab} onClick={() => onTab(name)}>
                            {words(name)} {Array.isArray(list) && <span class="note">{list.length}</span>}{" "}
                            {name === faulty && <span class="badge bad">Error</span>}
                        </button>
                    );
                })}
            </nav>
            <Card key={tab} title={words(tab)}>
                <Tab tab={tab} opening={opening} />
            </Card>
        </div>
    );
}
