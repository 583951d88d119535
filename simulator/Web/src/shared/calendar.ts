/** The scenario's time zone, as the simulator saw it: pairs of an instant and the UTC offset from then on. */
export interface TimeZone {
  name: string;
  offsets: [from: number, offset: number][];
}

export type Unit = "second" | "minute" | "quarter-hour" | "hour" | "day" | "month" | "year";

/** Each unit's usual length in seconds. */
export const SECONDS: Record<Unit, number> = {
  second: 1,
  minute: 60,
  "quarter-hour": 900,
  hour: 3600,
  day: 86400,
  month: 2629800,
  year: 31557600,
};

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");

const TICKS: [Unit, number[]][] = [
  ["second", [1, 5, 15, 30]],
  ["minute", [1, 2, 5, 15, 30]],
  ["hour", [1, 2, 3, 6, 12]],
  ["day", [1, 2, 3, 7, 14]],
  ["month", [1, 2, 3, 6]],
  ["year", [1, 2, 5, 10, 50]],
];

/** Local dates for instants in Unix seconds, whatever zone the reader's computer is in. */
export class Calendar {
  constructor(private readonly zone: TimeZone) {}

  get name(): string {
    return this.zone.name;
  }

  /** The start of the unit that holds an instant. */
  floor(time: number, unit: Unit): number {
    if (SECONDS[unit] < SECONDS.day) {
      const length = SECONDS[unit];
      return time - ((((time + this.offset(time)) % length) + length) % length);
    }
    const date = this.local(time);
    const month = unit === "year" ? 0 : date.getUTCMonth();
    return this.instant(Date.UTC(date.getUTCFullYear(), month, unit === "day" ? date.getUTCDate() : 1) / 1000);
  }

  /** The start of the next unit. Half a unit to spare covers short months and clock changes. */
  next(time: number, unit: Unit): number {
    return this.floor(this.floor(time, unit) + Math.floor(SECONDS[unit] * 1.5), unit);
  }

  /** Round instants for an axis, with their labels. */
  ticks(from: number, to: number, most: number): Map<number, string> {
    const steps = TICKS.flatMap(([unit, sizes]) => sizes.map((size) => ({ unit, size })));
    const fits = steps.find((step) => (to - from) / (SECONDS[step.unit] * step.size) <= most);
    const { unit, size } = fits ?? { unit: "year", size: 100 };
    const ticks = new Map<number, string>();
    for (let time = this.floor(from, unit); time <= to; time = this.next(time, unit)) {
      if (time >= from && this.isRound(time, unit, size)) ticks.set(time, this.tickLabel(time, unit));
    }
    return ticks;
  }

  /** The name of the unit that starts at an instant: "June 2026", "Mon 1 Jun 2026, 12:15". */
  label(time: number, unit: Unit): string {
    const date = this.local(time);
    const year = date.getUTCFullYear();
    if (unit === "year") return `${year}`;
    if (unit === "month") return `${MONTHS[date.getUTCMonth()] ?? ""} ${year}`;
    const day = `${WEEKDAYS[date.getUTCDay()] ?? ""} ${this.dayAndMonth(time)} ${year}`;
    return unit === "day" ? day : `${day}, ${this.clock(time)}`;
  }

  clock(time: number): string {
    return this.iso(time).slice(11, time % 60 === 0 ? 16 : 19);
  }

  /** Local time with its offset, as `2026-06-01T00:00:00+02:00`. */
  iso(time: number): string {
    const offset = this.offset(time);
    const hours = new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16);
    return `${this.local(time).toISOString().slice(0, 19)}${offset < 0 ? "-" : "+"}${hours}`;
  }

  private isRound(time: number, unit: Unit, size: number): boolean {
    const date = this.local(time);
    if (unit === "year") return date.getUTCFullYear() % size === 0;
    if (unit === "month") return date.getUTCMonth() % size === 0;
    // Days count from a Monday, so that ticks stay evenly spaced across the end of a month.
    const monday = 4 * SECONDS.day;
    return Math.round((date.getTime() / 1000 - monday) / SECONDS[unit]) % size === 0;
  }

  private tickLabel(time: number, unit: Unit): string {
    const month = this.local(time).getUTCMonth();
    if (unit === "year" || (unit === "month" && month === 0)) return this.label(time, "year");
    if (unit === "month") return MONTHS[month]?.slice(0, 3) ?? "";
    return this.floor(time, "day") === time ? this.dayAndMonth(time) : this.clock(time);
  }

  private dayAndMonth(time: number): string {
    const date = this.local(time);
    return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]?.slice(0, 3) ?? ""}`;
  }

  private offset(time: number): number {
    return (this.zone.offsets.findLast(([from]) => from <= time) ?? this.zone.offsets[0])?.[1] ?? 0;
  }

  private local(time: number): Date {
    return new Date((time + this.offset(time)) * 1000);
  }

  /** The first instant at which the local clock has reached a time; some zones skip or repeat midnight. */
  private instant(local: number): number {
    const candidates = [local - SECONDS.day, local + SECONDS.day].map((near) => local - this.offset(near));
    return Math.min(...candidates.filter((time) => time + this.offset(time) >= local));
  }
}
