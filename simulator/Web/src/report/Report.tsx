import { percent } from "../shared/format";
import { isHeat } from "./accounts";
import { Answer } from "./Answer";
import { Balance } from "./Balance";
import { Bills } from "./Bills";
import { Charges } from "./Charges";
import { ChartCard } from "./Charts";
import { EpisodeCard, Response } from "./Faults";
import { Figures } from "./Figures";
import type { History } from "./history";
import { Indicators } from "./Indicators";
import { Navigator } from "./Navigator";
import type { Run } from "./run";
import { useView } from "./view";

/** Rounding finer than this is lost in the digits that the page shows. */
const NOTICEABLE = 1e-4;

function kept(history: History, whose: string): string {
    const rounded = history.rounding > NOTICEABLE ? `, to within ${percent(history.rounding)} of the largest` : "";
    return `${whose} by ${history.grain}${rounded}`;
}

function LeftOut({ run }: { run: Run }) {
    const parts = [
        kept(run.community, "the community"),
        kept(run.zones, "zones"),
        kept(run.participants, "participants"),
    ];
    const whole = [run.community, run.zones, run.participants].every(
        ({ grain, rounding }) => grain === "slot" && rounding <= NOTICEABLE,
    );
    return (
        <footer class="note">
            This file keeps {whole ? "every slot of the community, its zones and its participants" : parts.join("; ")}.
            Totals for the whole run are exact. It leaves out single devices and orders; for each participant and device
            in each slot, run again with <code>--trace</code>.
        </footer>
    );
}

export function Report({ run }: { run: Run }) {
    const view = useView(run);
    const { history, member } = view;
    return (
        <main class="stack">
            <Answer run={run} />
            <section class="stack" aria-label="In detail">
                <div>
                    <h2>In detail</h2>
                    <p class="note no-print">Choose who and when below, or click a chart or a name to look closer.</p>
                </div>
                <Navigator view={view} />
                {history.grain !== "slot" && !view.below && (
                    <p class="alarm">
                        To stay small, this file keeps {member ? "participants" : "these figures"} only by{" "}
                        {history.grain}.
                    </p>
                )}
                <Figures view={view} />
                <ChartCard view={view} of="energy" />
                <ChartCard view={view} of="prices" />
                {!member && !isHeat(view) && <Bills view={view} />}
                <Charges view={view} />
                <div class="pair">
                    <ChartCard view={view} of="bills" />
                    <ChartCard view={view} of="charge" />
                    <ChartCard view={view} of="link" />
                    {!member && !isHeat(view) && <Balance view={view} />}
                    <ChartCard view={view} of="frequency" />
                    <ChartCard view={view} of="voltage" />
                    <ChartCard view={view} of="loading" />
                </div>
                <EpisodeCard view={view} kind="outages" />
                <EpisodeCard view={view} kind="emergencies" />
            </section>
            <h2>Over the whole run</h2>
            <Indicators summary={run.data.summary} />
            <Response summary={run.data.summary} />
            <LeftOut run={run} />
        </main>
    );
}
