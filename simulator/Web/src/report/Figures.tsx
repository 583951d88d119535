import { Card } from "../shared/Card";
import { figure, kwh, money } from "../shared/format";
import type { ParticipantTotals } from "../shared/summary";
import { sourceLabels, totalsOf } from "./accounts";
import { secondsOf } from "./run";
import type { View } from "./view";

type Line = [key: keyof ParticipantTotals, label: string];

const SHARED: Line[] = [
    ["shared_in_kwh", "Shared in"],
    ["shared_out_kwh", "Shared out"],
];

const linesOf = (view: View): Line[] => [
    ["load_kwh", "Load"],
    ["generation_kwh", "Generation"],
    ["bought_kwh", "From neighbours"],
    ["sold_kwh", "To neighbours"],
    ...(view.run.data.sharing_key ? SHARED : []),
    ["grid_import_kwh", sourceLabels(view).from],
    ["grid_export_kwh", sourceLabels(view).to],
    ["unserved_kwh", "Unserved"],
    ["curtailed_kwh", "Curtailed"],
    ["bill", "Bill"],
    ["bill_alone", "Bill alone"],
    ["saving", "Saving"],
];

/** The totals of whoever and whatever period is shown. */
export function Figures({ view }: { view: View }) {
    const { run, period } = view;
    const totals = totalsOf(view);
    const lines = linesOf(view);
    const isEnergy = (key: string) => key.endsWith("_kwh");
    const priced =
        (view.zone !== undefined || run.data.zones.length === 1) &&
        secondsOf(run, run.zones.grain) <= secondsOf(run, period.level ?? "year");
    const price = priced ? run.zones.mean("price", view.zone ?? 0, run.zones.within(period)) : null;
    const csv = () => [
        ["figure", "value", "unit"],
        ...lines.map(([key, label]) => [label, totals[key], isEnergy(key) ? "kWh" : run.currency]),
    ];
    return (
        <Card title={`${view.who} · ${period.label}`} csv={csv}>
            <dl class="figures">
                {lines.map(([key, label]) => (
                    <div>
                        <dt>{label}</dt>
                        <dd data-figure={key}>{isEnergy(key) ? kwh(totals[key]) : money(totals[key], run.currency)}</dd>
                    </div>
                ))}
                {price !== null && (
                    <div>
                        <dt>{period.level === "slot" ? "Price" : "Mean price"}</dt>
                        <dd data-figure="price">
                            {figure(price)} {run.currency}/kWh
                        </dd>
                    </div>
                )}
            </dl>
        </Card>
    );
}
