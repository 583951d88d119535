import { Calendar, SECONDS, type Unit } from "../shared/calendar";
import type { Itemised, ParticipantTotals } from "../shared/summary";
import type { Span } from "../shared/TimeChart";
import type { Episode, Grain, ReportData } from "./data";
import { History } from "./history";

export interface Member {
  index: number;
  name: string;
  zone: number;
  totals: ParticipantTotals & Itemised;
}

/** A report's data, unpacked. */
export interface Run extends Span {
  data: ReportData;
  calendar: Calendar;
  currency: string;
  slotSeconds: number;
  members: Member[];
  community: History;
  zones: History;
  participants: History;
}

export async function openRun(data: ReportData): Promise<Run> {
  const { summary, histories } = data;
  const [community, zones, participants] = await Promise.all([
    History.open(histories.community, data),
    History.open(histories.zones, data),
    History.open(histories.participants, data),
  ]);
  const members = data.participants.flatMap(({ name, zone }, index) => {
    const totals = summary.participants[name];
    return totals ? [{ index, name, zone, totals }] : [];
  });
  return {
    data,
    calendar: new Calendar(data.time_zone),
    currency: summary.currency,
    slotSeconds: summary.slot_seconds,
    from: data.start,
    to: data.start + summary.slots * summary.slot_seconds,
    members,
    community,
    zones,
    participants,
  };
}

export const secondsOf = (run: Run, grain: Grain) => (grain === "slot" ? run.slotSeconds : SECONDS[grain]);

/** The calendar unit whose label suits an interval. */
export const unitOf = (grain: Grain): Unit => (grain === "slot" ? "second" : grain);

export const zoneName = (run: Run, zone: number) => run.data.zones[zone]?.name ?? "";

export const spanOf = (run: Run, { from, to }: Episode): Span => ({
  from: run.from + from * run.slotSeconds,
  to: run.from + to * run.slotSeconds,
});
