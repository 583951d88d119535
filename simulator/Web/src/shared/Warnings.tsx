import { count } from "./format";
import { usePrinting } from "./page";

const WARNINGS_IN_VIEW = 4;

export function Warnings({ warnings }: { warnings: string[] }) {
    const printing = usePrinting();
    if (warnings.length === 0) return null;
    const list = (items: string[]) => (
        <ul>
            {items.map((warning) => (
                <li>{warning}</li>
            ))}
        </ul>
    );
    return (
        <section class="alarm" aria-label="Warnings">
            <strong>{count(warnings.length, "warning")}</strong>
            {list(warnings.slice(0, WARNINGS_IN_VIEW))}
            {warnings.length > WARNINGS_IN_VIEW && (
                <details open={printing}>
                    <summary>{warnings.length - WARNINGS_IN_VIEW} more</summary>
                    {list(warnings.slice(WARNINGS_IN_VIEW))}
                </details>
            )}
        </section>
    );
}
