import type { Span, TimeData } from "../shared/TimeChart";
import type { Amount, Grain, Level } from "./data";
import type { History, Range } from "./history";
import { secondsOf, spanOf, unitOf } from "./run";
import { coarserOf, grainsOf, periodAt, type View } from "./view";

/** The most intervals that a chart shows unless the reader asks for more. */
const COMFORTABLE = 400;

/** The grains worth offering for the charted period. */
export function detailsOf({ run, history, charted }: View): Grain[] {
  const useful = (grain: Grain) => grain === history.grain || secondsOf(run, grain) * 1.5 < charted.to - charted.from;
  return grainsOf(run, history).filter(useful);
}

export function detailOf(view: View): Grain {
  const { run, charted, choice } = view;
  const details = detailsOf(view);
  if (choice.detail && details.includes(choice.detail)) return choice.detail;
  const comfortable = details.find((grain) => (charted.to - charted.from) / secondsOf(run, grain) <= COMFORTABLE);
  return comfortable ?? details.at(-1) ?? view.history.grain;
}

/** Outages that touch whoever is shown, merged where they overlap. */
function outagesOf({ run, zone, charted }: View): Span[] {
  const merged: Span[] = [];
  for (const episode of run.data.outages.listed) {
    const span = spanOf(run, episode);
    if ((zone !== undefined && episode.who !== zone) || span.to <= charted.from || span.from >= charted.to) continue;
    const last = merged.at(-1);
    if (last && span.from <= last.to) last.to = Math.max(last.to, span.to);
    else merged.push(span);
  }
  return merged;
}

/** A history's intervals in the charted period, grouped to the detail that is shown. */
export class Buckets {
  readonly grain: Grain;
  readonly edges: number[] = [];
  private readonly ranges: Range[] = [];

  constructor(
    private readonly view: View,
    private readonly history = view.history,
    detail = detailOf(view),
  ) {
    const { run, charted } = view;
    this.grain = coarserOf(run, history.grain, detail);
    const [first, end] = history.within(charted);
    const fits = secondsOf(run, history.grain) <= secondsOf(run, charted.level ?? "year");
    for (let at = first; fits && at < end;) {
      const from = history.edges[at] ?? 0;
      const grouped = this.grain !== history.grain;
      const next = grouped ? Math.min(end, history.within(periodAt(run, this.grain, from))[1]) : at + 1;
      this.edges.push(from);
      this.ranges.push([at, next]);
      at = next;
    }
    this.edges.push(history.edges[end] ?? charted.to);
  }

  totals(measure: Amount, row = this.view.row): number[] {
    return this.ranges.map((range) => this.history.total(measure, row, range));
  }

  means(measure: Level, row = this.view.row): (number | null)[] {
    return this.ranges.map((range) => this.history.mean(measure, row, range));
  }

  worst(measure: Level, score: (value: number) => number): (number | null)[] {
    return this.ranges.map((range) => this.history.worst(measure, 0, range, score));
  }

  /** Another history's level over these same intervals. */
  meansFrom(other: History, measure: Level): (number | null)[] {
    return this.ranges.map((_, i) => {
      const span = { from: this.edges[i] ?? 0, to: this.edges[i + 1] ?? 0 };
      return other.mean(measure, 0, other.within(span));
    });
  }

  /** What every chart over these intervals has in common. */
  frame(): Omit<TimeData, "series" | "yUnit"> {
    const { run, period, charted } = this.view;
    return {
      calendar: run.calendar,
      edges: this.edges,
      unit: unitOf(this.grain),
      shaded: { label: "Outage", spans: outagesOf(this.view) },
      selected: period === charted ? undefined : period,
    };
  }
}
