import { useState } from "preact/hooks";
import { count, money, percent } from "../shared/format";
import { pageData, start } from "../shared/page";
import { Warnings } from "../shared/Warnings";
import { Comparison } from "./Comparison";
import { nameOf, type Sweep, type SweepData } from "./data";

const ALWAYS_SHOWN = ["saving", "bill", "self_sufficiency"];

function Verdict({ sweep }: { sweep: Sweep }) {
    const savings = sweep.variants.flatMap((variant) => {
        const { saving } = variant.outcomes;
        return saving ? [{ variant, ...saving }] : [];
    });
    const [best, ...others] = savings.sort((a, b) => b.mean - a.mean);
    if (!best) return null;
    const [second, worst] = [others[0], others.at(-1)];
    const amount = (value: number) => money(value, sweep.currency);
    if (!second || !worst || worst.mean === best.mean) {
        return (
            <p class="lead">
                <strong>The community saves {amount(best.mean)}</strong>
                {worst && " in every variant"}.
            </p>
        );
    }
    const overlap = best.low !== null && second.high !== null && best.low <= second.high;
    return (
        <p class="lead">
            <strong>
                The community saves the most, {amount(best.mean)}, with {nameOf(best.variant)}
            </strong>
            , and the least, {amount(worst.mean)}, with {nameOf(worst.variant)}.
            {overlap && " The intervals of the best two overlap."}
        </p>
    );
}

function SweepReport({ sweep, outcomes }: SweepData) {
    const rest = outcomes.filter(({ name }) => !ALWAYS_SHOWN.includes(name) && !name.endsWith("_alone"));
    const [chosen, setChosen] = useState(rest.find(({ name }) => name === "traded_kwh") ?? rest[0]);
    const chooser = (
        <label class="inline">
            Another figure
            <select value={chosen?.name} onChange={(event) => setChosen(rest[event.currentTarget.selectedIndex])}>
                {rest.map(({ name, label }) => (
                    <option value={name}>{label}</option>
                ))}
            </select>
        </label>
    );
    return (
        <main class="stack">
            <header>
                <p class="kicker">Exchange sweep</p>
                <h1>{sweep.name}</h1>
                <p class="note">
                    {count(sweep.variants.length, "variant")} · {count(sweep.runs, "run")} each
                </p>
            </header>
            <Verdict sweep={sweep} />
            <p class="note">
                A saving is against the same variant with no exchange, so the largest saving need not be the lowest
                bill.{" "}
                {sweep.runs > 1
                    ? `An interval holds the true mean over all seeds with ${percent(sweep.confidence)} confidence. ` +
                      "It covers what the seed decides, such as generated weather, and no error in the inputs."
                    : "One run gives no interval: add --runs for that."}
            </p>
            <Warnings warnings={sweep.warnings} />
            <h2>The variants</h2>
            {outcomes
                .filter(({ name }) => ALWAYS_SHOWN.includes(name))
                .map((outcome) => (
                    <Comparison sweep={sweep} outcome={outcome} />
                ))}
            {chosen && <Comparison sweep={sweep} outcome={chosen} actions={chooser} />}
        </main>
    );
}

start(<SweepReport {...(pageData() as SweepData)} />);
