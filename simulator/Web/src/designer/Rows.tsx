import { words } from "../shared/format";
import { type Path, startsWith, type Value } from "./draft";
import { type FieldProps, useEditor } from "./editor";
import { TextBox } from "./Inputs";
import { type Schema, shapeOf } from "./schema";

const MOST_COLUMNS = 4;

/** Whether a list is of nameless rows with a few single values, all of which a table would show. */
export function fitsRows({ items }: Schema, list: Value | undefined): boolean {
    const columns = new Map(Object.entries(items?.properties ?? {}));
    const plain = (row: Value) =>
        row instanceof Map && [...row].every(([key, cell]) => columns.has(key) && typeof cell === "string");
    const small = columns.size > 0 && columns.size <= MOST_COLUMNS && !columns.has("name");
    const rows = Array.isArray(list) ? list : [];
    return small && [...columns.values()].every((column) => shapeOf(column) === "text") && rows.every(plain);
}

/** One cell of a table. Its error is shown under the table, by `RowProblem`. */
export function CellBox({ keepEmpty, ...field }: FieldProps & { keepEmpty?: boolean }) {
    const { problem } = useEditor();
    const ties = {
        "data-path": field.path.join("."),
        "aria-invalid": !!problem && startsWith(problem.path, field.path),
    };
    return (
        <td>
            <TextBox {...field} name={field.label} ties={ties} keepEmpty={keepEmpty} />
        </td>
    );
}

export function RowProblem({ path }: { path: Path }) {
    const { problem } = useEditor();
    const inRow = problem && problem.path.length > path.length && startsWith(problem.path, path);
    return inRow ? (
        <p class="error" tabIndex={-1}>
            {problem.message}
        </p>
    ) : null;
}

export function RemoveRow({ path, label }: { path: Path; label: string }) {
    const { edit } = useEditor();
    return (
        <td>
            <button class="quiet" aria-label={`Remove ${label}`} onClick={() => edit((now) => now.remove(path))}>
                ✕
            </button>
        </td>
    );
}

/** A list of small maps as a table, such as a battery's charge policy. */
export function Rows({ schema, path, label }: FieldProps) {
    const { draft, edit } = useEditor();
    const found = draft.get(path);
    const rows = Array.isArray(found) ? found : [];
    const columns = Object.entries(schema.items?.properties ?? {});
    return (
        <>
            {rows.length > 0 && (
                <table class="pairs" aria-label={label}>
                    <thead>
                        <tr>
                            {columns.map(([name, field]) => (
                                <th scope="col">
                                    {words(name)}
                                    <div class="note">{field.description}</div>
                                </th>
                            ))}
                            <td />
                        </tr>
                    </thead>
                    <tbody>
                        {rows.map((_, row) => (
                            <tr>
                                {columns.map(([name, field]) => (
                                    <CellBox
                                        schema={field}
                                        path={[...path, row, name]}
                                        label={`${words(name)}, row ${row + 1}`}
                                    />
                                ))}
                                <RemoveRow path={[...path, row]} label={`row ${row + 1}`} />
                            </tr>
                        ))}
                    </tbody>
                </table>
            )}
            <RowProblem path={path} />
            <div>
                <button onClick={() => edit((now) => now.append(path, new Map()))}>Add row</button>
            </div>
        </>
    );
}
