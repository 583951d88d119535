import { sum } from "../shared/format";
import type { ParticipantTotals } from "../shared/summary";
import type { Span } from "../shared/TimeChart";
import type { Amount } from "./data";
import type { History } from "./history";
import type { Member } from "./run";
import type { View } from "./view";

/** A row's totals over a span, from the recorded intervals. */
export function recordedTotals(history: History, row: number, span: Span): ParticipantTotals {
  const range = history.within(span);
  const total = (measure: Amount) => history.total(measure, row, range);
  return {
    load_kwh: total("load"),
    generation_kwh: total("generation"),
    bought_kwh: total("bought"),
    sold_kwh: total("sold"),
    shared_in_kwh: total("shared_in"),
    shared_out_kwh: total("shared_out"),
    grid_import_kwh: total("import"),
    grid_export_kwh: total("export"),
    unserved_kwh: total("unserved"),
    unserved_alone_kwh: total("unserved_alone"),
    curtailed_kwh: total("curtailed"),
    bill: total("bill"),
    bill_alone: total("bill_alone"),
    saving: total("bill_alone") - total("bill"),
  };
}

/** Whether a heat zone is shown. It has no members of its own, boilers for a grid, and dumps what it cannot sell. */
export const isHeat = ({ run, zone }: View) => run.data.zones[zone ?? -1]?.carrier === "heat";

export const sourceLabels = (view: View) =>
  isHeat(view) ? { from: "From boilers", to: "Dumped" } : { from: "From the grid", to: "To the grid" };

export const membersOf = ({ run, zone, member }: View): Member[] =>
  member ? [member] : run.members.filter((one) => zone === undefined || one.zone === zone);

/** The totals of whoever and whatever period is shown. The whole run's are the summary's, which are not rounded. */
export function totalsOf(view: View): ParticipantTotals {
  const totals = recordedTotals(view.history, view.row, view.period);
  if (view.period.level === undefined && !isHeat(view)) {
    const members = membersOf(view);
    for (const key of Object.keys(totals) as (keyof ParticipantTotals)[]) {
      // Money has nine decimals; anything beyond is the noise of adding doubles.
      totals[key] = Number(sum(members.map((member) => member.totals[key])).toFixed(9));
    }
  }
  return totals;
}
