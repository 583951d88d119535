import { useMemo } from "preact/hooks";
import { ChartCard } from "../report/Charts";
import type { Run } from "../report/run";
import { wholeView } from "../report/view";
import { Card } from "../shared/Card";
import { amount, figure, NONE, number } from "../shared/format";
import type { Summary } from "../shared/summary";
import { type Column, csvOf, Table } from "../shared/Table";

interface Comparison {
    label: string;
    now: number | null;
    before: number | null;
    show: (value: number) => string;
}

function community(now: Summary, before: Summary | undefined): Comparison[] {
    const line = (label: string, read: (summary: Summary) => number | null, show: Comparison["show"] = figure) => ({
        label,
        now: read(now),
        before: before ? read(before) : null,
        show,
    });
    const share = ({ indicators }: Summary) => indicators.exchange.self_sufficiency;
    return [
        line(`Saving (${now.currency})`, (run) => run.community.saving, amount),
        line(`Bill (${now.currency})`, (run) => run.community.bill, amount),
        line(`Bill alone (${now.currency})`, (run) => run.community.bill_alone, amount),
        line("Traded (kWh)", (run) => run.community.traded_kwh),
        line("From the grid (kWh)", (run) => run.community.grid_import_kwh),
        line("To the grid (kWh)", (run) => run.community.grid_export_kwh),
        line("Unserved (kWh)", (run) => run.community.unserved_kwh),
        line("Peak import (kW)", (run) => run.indicators.exchange.peak_import_kw),
        line(
            "Self-sufficiency (%)",
            (run) => 100 * (share(run) ?? 0),
            (value) => number(value, 1),
        ),
    ];
}

function participants(run: Run, before: Summary | undefined): Comparison[] {
    const earlier = new Map(Object.entries(before?.participants ?? {}));
    return run.members.map(({ name, totals }) => ({
        label: name,
        now: totals.saving,
        before: earlier.get(name)?.saving ?? null,
        show: amount,
    }));
}

function columnsOf(first: string, compared: boolean): Column<Comparison>[] {
    const numeric = (title: string, value: (row: Comparison) => number | null, signed = false): Column<Comparison> => ({
        title,
        numeric: true,
        value,
        show: (row) => {
            const figure = value(row);
            return figure === null ? NONE : (signed && figure > 0 ? "+" : "") + row.show(figure);
        },
    });
    const change = ({ now, before }: Comparison) => (now === null || before === null ? null : now - before);
    const history = [numeric("Last run", (row) => row.before), numeric("Change", change, true)];
    return [
        { title: first, value: (row) => row.label },
        numeric("This run", (row) => row.now),
        ...(compared ? history : []),
    ];
}

/** The latest simulation beside the one before it. */
export function Trials({ run, before, stale }: { run: Run; before?: Summary; stale: boolean }) {
    const { summary } = run.data;
    const view = useMemo(() => wholeView(run), [run]);
    const [totals, savings] = [community(summary, before), participants(run, before)];
    const [byFigure, byName] = [columnsOf("Figure", !!before), columnsOf("Participant", !!before)];
    const report = (
        <a href="/report" target="_blank">
            Full report
        </a>
    );
    return (
        <>
            <Card title="Result" actions={report} csv={() => csvOf(byFigure, totals)}>
                {stale && (
                    <p>
                        <span class="badge bad">The scenario has changed since this run</span>
                    </p>
                )}
                <Table label="Result" columns={byFigure} rows={totals} />
                {!before && <p class="note">Change something and simulate again to compare.</p>}
            </Card>
            <ChartCard view={view} of="energy" />
            <Card title={`Saving of each participant (${summary.currency})`} csv={() => csvOf(byName, savings)}>
                <Table label="Savings" columns={byName} rows={savings} pageSize={10} search="Find" />
            </Card>
        </>
    );
}
