import { useEffect, useMemo, useState } from "preact/hooks";
import { SECONDS } from "../shared/calendar";
import type { Span } from "../shared/TimeChart";
import type { Grain } from "./data";
import type { History } from "./history";
import { type Member, type Run, secondsOf, unitOf, zoneName } from "./run";

/** What the reader has drilled to. It lives in the address, so that Back works and a view can be passed on. */
export interface Choice {
  zone?: number;
  participant?: number;
  /** The period is the `level` that holds the instant `at`; without them it is the whole run. */
  level?: Grain;
  at?: number;
  detail?: Grain;
}

export interface Period extends Span {
  level?: Grain;
  label: string;
}

export interface View {
  run: Run;
  choice: Choice;
  go: (change: Choice) => void;
  /** Whose figures are shown: a history and a row in it. */
  history: History;
  row: number;
  who: string;
  zone?: number;
  member?: Member;
  /** From the whole run down to the chosen period. */
  path: Period[];
  period: Period;
  /** What charts span: the period, or around a single slot the period above it. */
  charted: Period;
  /** The periods one step down, if any. */
  below?: Grain;
}

const GRAINS: Grain[] = ["slot", "minute", "quarter-hour", "hour", "day", "month", "year"];

export const coarserOf = (run: Run, a: Grain, b: Grain) => (secondsOf(run, a) >= secondsOf(run, b) ? a : b);

/** The grains that a history can be shown in, finest first. */
export const grainsOf = (run: Run, history: History) =>
  GRAINS.filter((grain) => grain === history.grain || secondsOf(run, grain) > secondsOf(run, history.grain));

/** The steps from the whole run down to a slot, leaving out those that would offer no choice. */
export function levelsOf(run: Run): Grain[] {
  const fits = (level: Grain) => {
    if (level === "slot") return run.to - run.from > run.slotSeconds;
    if (level === "hour") return run.slotSeconds < 300 && run.to - run.from > SECONDS.hour;
    if (level === "minute") return run.slotSeconds < 15 && run.to - run.from > SECONDS.minute;
    return run.to - run.from > SECONDS[level] * 1.05;
  };
  return (["year", "month", "day", "hour", "minute", "slot"] as const).filter(fits);
}

export function periodAt(run: Run, level: Grain, time: number): Period {
  const slotStart = time - ((time - run.from) % run.slotSeconds);
  const start = level === "slot" ? slotStart : run.calendar.floor(time, level);
  const end = level === "slot" ? slotStart + run.slotSeconds : run.calendar.next(time, level);
  const label = run.calendar.label(start, unitOf(level));
  return { level, label, from: Math.max(run.from, start), to: Math.min(run.to, end) };
}

export function periodsIn(run: Run, level: Grain, span: Span): Period[] {
  const periods: Period[] = [];
  for (let time = span.from; time < span.to; time = periods.at(-1)?.to ?? span.to) {
    periods.push(periodAt(run, level, time));
  }
  return periods;
}

function parse(hash: string): Choice {
  const fields = new URLSearchParams(hash.slice(1));
  const whole = (name: string) => (/^-?\d+$/.test(fields.get(name) ?? "") ? Number(fields.get(name)) : undefined);
  const grain = (name: string) => GRAINS.find((known) => known === fields.get(name));
  const [zone, participant, at] = ["zone", "participant", "at"].map(whole);
  return { zone, participant, at, level: grain("level"), detail: grain("detail") };
}

function resolve(run: Run, choice: Choice, go: View["go"]): View {
  const member = run.members[choice.participant ?? -1];
  const wantedZone = member?.zone ?? choice.zone ?? -1;
  const zone = run.data.zones.length > 1 && run.data.zones[wantedZone] ? wantedZone : undefined;
  const history = member ? run.participants : zone === undefined ? run.community : run.zones;

  // A period finer than what was kept of this history falls back to the one around it.
  const levels = levelsOf(run);
  const kept = levels.filter((level) => grainsOf(run, history).includes(level));
  const at = Math.max(run.from, Math.min(run.to - 1, choice.at ?? run.from));
  const depth = choice.level ? levels.indexOf(choice.level) + 1 : 0;
  const whole: Period = { from: run.from, to: run.to, label: "Whole run" };
  const path = [whole, ...kept.slice(0, depth).map((level) => periodAt(run, level, at))];
  const period = path.at(-1) ?? whole;
  const single = period.level !== undefined && secondsOf(run, period.level) <= secondsOf(run, history.grain);
  return {
    run,
    choice,
    go,
    history,
    row: member?.index ?? zone ?? 0,
    who: member?.name ?? (zone === undefined ? "The community" : `Zone ${zoneName(run, zone)}`),
    zone,
    member,
    path,
    period,
    charted: single ? (path.at(-2) ?? whole) : period,
    below: kept[path.length - 1],
  };
}

export function useView(run: Run): View {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return useMemo(() => {
    const choice = parse(hash);
    return resolve(run, choice, (change) => {
      const fields = Object.entries<string | number | undefined>({ ...choice, ...change });
      // Never empty: a bare "#" would scroll to the top.
      location.hash =
        fields.flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`)).join("&") || "all";
      setHash(location.hash);
    });
  }, [run, hash]);
}

/** The community over the whole run, with nowhere to drill to. */
export const wholeView = (run: Run): View => ({ ...resolve(run, {}, () => undefined), below: undefined });
