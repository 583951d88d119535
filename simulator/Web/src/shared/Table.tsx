import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Cell } from "./csv";
import { figure, number } from "./format";
import { usePrinting } from "./page";

export interface Column<Row> {
    title: string;
    /** What is sorted, searched and saved. */
    value: (row: Row) => Cell;
    /** What is shown, where that is more than the value. */
    show?: (row: Row) => ComponentChildren;
    numeric?: boolean;
    /** Left out at phone width. */
    minor?: boolean;
}

interface Props<Row> {
    label: string;
    columns: Column<Row>[];
    rows: readonly Row[];
    pageSize?: number;
    /** The label of a search box, shown once the rows fill a page. */
    search?: string;
    empty?: string;
}

const ROWS_IN_PRINT = 200;

const collator = new Intl.Collator("en", { numeric: true });

function compare(a: Cell, b: Cell): number {
    return typeof a === "string" || typeof b === "string"
        ? collator.compare(String(a ?? ""), String(b ?? ""))
        : (a ?? -Number.MAX_VALUE) - (b ?? -Number.MAX_VALUE);
}

export function csvOf<Row>(columns: Column<Row>[], rows: readonly Row[]): Cell[][] {
    return [columns.map((column) => column.title), ...rows.map((row) => columns.map((column) => column.value(row)))];
}

/** A table that sorts, searches and pages, so that ten thousand rows cost no more than twenty. */
export function Table<Row>({ label, columns, rows, pageSize: onScreen = 20, search, empty }: Props<Row>) {
    const printing = usePrinting();
    const pageSize = printing ? ROWS_IN_PRINT : onScreen;
    const [order, setOrder] = useState<{ column: number; sign: number }>();
    const [query, setQuery] = useState("");
    const [wantedPage, setPage] = useState(0);
    if (rows.length === 0) return <p class="empty">{empty ?? "None."}</p>;

    const searchable = search !== undefined && rows.length > onScreen;
    const needle = searchable ? query.trim().toLowerCase() : "";
    const holdsNeedle = (cell: Cell) => typeof cell === "string" && cell.toLowerCase().includes(needle);
    const found = rows.filter((row) => !needle || columns.some((column) => holdsNeedle(column.value(row))));
    const key = order && columns[order.column];
    if (key) found.sort((a, b) => order.sign * compare(key.value(a), key.value(b)));

    const page = Math.max(0, Math.min(wantedPage, Math.ceil(found.length / pageSize) - 1));
    const first = page * pageSize;
    const shown = found.slice(first, first + pageSize);
    const classOf = (column: Column<Row>) => `${column.numeric ? "numeric" : ""} ${column.minor ? "minor" : ""}`;
    const sortBy = (column: number) => setOrder({ column, sign: order?.column === column ? -order.sign : 1 });

    return (
        <>
            {searchable && (
                <label class="inline no-print">
                    {search}
                    <input type="search" value={query} onInput={(event) => setQuery(event.currentTarget.value)} />
                </label>
            )}
            <div class="scroll">
                <table aria-label={label}>
                    <thead>
                        <tr>
                            {columns.map((column, index) => (
                                <th
                                    scope="col"
                                    class={classOf(column)}
                                    aria-sort={
                                        order?.column === index
                                            ? order.sign > 0
                                                ? "ascending"
                                                : "descending"
                                            : undefined
                                    }
                                >
                                    {printing ? (
                                        column.title
                                    ) : (
                                        <button onClick={() => sortBy(index)}>{column.title}</button>
                                    )}
                                </th>
                            ))}
                        </tr>
                    </thead>
                    <tbody>
                        {shown.map((row) => (
                            <tr>
                                {columns.map((column) => (
                                    <td class={classOf(column)}>
                                        {column.show ? column.show(row) : plain(column.value(row))}
                                    </td>
                                ))}
                            </tr>
                        ))}
                    </tbody>
                </table>
            </div>
            {found.length === 0 && <p class="empty">Nothing matches.</p>}
            {found.length > pageSize && (
                <div class="row pager">
                    <span class="note">
                        {number(first + 1)} to {number(first + shown.length)} of {number(found.length)}
                    </span>
                    <button class="no-print" disabled={page === 0} onClick={() => setPage(page - 1)}>
                        Previous
                    </button>
                    <button
                        class="no-print"
                        disabled={first + pageSize >= found.length}
                        onClick={() => setPage(page + 1)}
                    >
                        Next
                    </button>
                </div>
            )}
        </>
    );
}

const plain = (cell: Cell) => (typeof cell === "string" ? cell : figure(cell));
