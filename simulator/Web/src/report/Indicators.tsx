import { Card } from "../shared/Card";
import { count, figure, kwh, NONE, number, percent } from "../shared/format";
import type { Indicators as Values, Summary } from "../shared/summary";

const ratio = (value: number) => number(value, 2, 2);

const ROWS: [key: keyof Values, label: string, meaning: string, show: (value: number) => string][] = [
    ["self_sufficiency", "Self-sufficiency", "The share of load met without the grid", percent],
    ["self_consumption", "Self-consumption", "The share of generation used in the community", percent],
    ["grid_import_kwh", "From the grid", "Bought from suppliers", kwh],
    ["grid_export_kwh", "To the grid", "Sold to suppliers", kwh],
    ["peak_import_kw", "Peak import", "The most bought from suppliers in one slot", (kw) => `${figure(kw)} kW`],
    ["peak_to_average", "Peak to average", "That peak over the mean import", ratio],
    ["balance", "Balance", "(generation − load) / (generation + load)", ratio],
    ["grid_balance", "Grid balance", "(export − import) / (export + import)", ratio],
    ["wasted_share", "Generation wasted", "The share that was curtailed", percent],
    ["unserved_kwh", "Unserved energy", "Load that had to be shed", kwh],
    ["carbon_kg", "Carbon", "CO₂ of the energy bought from suppliers", (kg) => `${figure(kg)} kg`],
];

export function Indicators({ summary: { indicators, feeder } }: { summary: Summary }) {
    const { alone, exchange, saving_gini: gini } = indicators;
    const csv = () => [
        ["indicator", "alone", "with the exchange"],
        ...ROWS.map(([key]) => [key, alone[key], exchange[key]]),
    ];
    return (
        <Card title="Indicators" note="For the community's electricity." csv={csv}>
            <table aria-label="Indicators">
                <thead>
                    <tr>
                        <th scope="col">Indicator</th>
                        <th scope="col" class="minor">
                            Meaning
                        </th>
                        <th scope="col" class="numeric">
                            Alone
                        </th>
                        <th scope="col" class="numeric">
                            With the exchange
                        </th>
                    </tr>
                </thead>
                <tbody>
                    {ROWS.map(([key, label, meaning, show]) => (
                        <tr>
                            <th scope="row">{label}</th>
                            <td class="minor note">{meaning}</td>
                            {[alone[key], exchange[key]].map((value) => (
                                <td class="numeric">{value === null ? NONE : show(value)}</td>
                            ))}
                        </tr>
                    ))}
                </tbody>
            </table>
            {gini !== null && (
                <p class="note">
                    The saving's Gini coefficient is {ratio(gini)}: 0 if all save the same, near 1 if one saves it all.
                </p>
            )}
            {feeder && (
                <p class="note">
                    The feeder lost {kwh(feeder.loss_kwh)}, and broke a limit in{" "}
                    {count(feeder.slots_in_violation, "slot")}.
                </p>
            )}
        </Card>
    );
}
