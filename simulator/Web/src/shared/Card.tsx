import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { type Cell, saveCsv } from "./csv";

interface Props {
    title: string;
    note?: ComponentChildren;
    /** The card's data, header first; with it the card offers a download. */
    csv?: () => Cell[][];
    actions?: ComponentChildren;
    children?: ComponentChildren;
}

/** A titled part of a page. */
export function Card({ title, note, csv, actions, children }: Props) {
    const id = useId();
    return (
        <section class="card" aria-labelledby={id}>
            <header>
                <h3 id={id}>{title}</h3>
                <div class="row no-print">
                    {actions}
                    {csv && (
                        <button class="quiet" onClick={() => saveCsv(title, csv())}>
                            Save CSV
                        </button>
                    )}
                </div>
            </header>
            {note && <p class="note">{note}</p>}
            {children}
        </section>
    );
}

/** One headline figure. */
export function Tile({ label, value, note }: { label: string; value: string; note?: string }) {
    return (
        <div class="tile">
            <dt>{label}</dt>
            <dd class="value">{value}</dd>
            {note && <dd class="note">{note}</dd>}
        </div>
    );
}
