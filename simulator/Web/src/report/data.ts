import type { TimeZone } from "../shared/calendar";
import type { Summary } from "../shared/summary";

// What simulator/Report/ReportData.cs writes.

export const AMOUNTS = [
  "load",
  "generation",
  "bought",
  "sold",
  "shared_in",
  "shared_out",
  "import",
  "export",
  "unserved",
  "curtailed",
  "import_alone",
  "export_alone",
  "unserved_alone",
  "sent_up",
  "sent_down",
  "bill",
  "bill_alone",
] as const;

/** Adds up over time. */
export type Amount = (typeof AMOUNTS)[number];

/** Does not add up, and may be missing. */
export type Level =
  | "charge"
  | "price"
  | "priced_slots"
  | "import_price"
  | "export_price"
  | `${"min" | "max"}_frequency${"" | "_without"}`
  | "min_voltage"
  | "max_voltage"
  | "max_loading";

export type Grain = "slot" | "minute" | "quarter-hour" | "hour" | "day" | "month" | "year";

export interface PackedColumn {
  measure: Amount | Level;
  amount: boolean;
  scale: number;
  bytes: string;
}

export interface PackedHistory {
  grain: Grain;
  edges: number[] | null;
  rows: number;
  rounding: number;
  columns: PackedColumn[];
}

export interface Episode {
  who: number;
  from: number;
  to: number;
  seconds: number;
  unserved_kwh: number;
  unserved_alone_kwh: number;
}

export interface Episodes {
  listed: Episode[];
  count: number;
}

export interface ReportData {
  summary: Summary;
  assumptions: string[];
  start: number;
  time_zone: TimeZone;
  mechanism: string;
  sharing_key: "dynamic" | "static" | "cascade" | null;
  tariffs: number;
  zones: { name: string; parent: number; carrier: "electricity" | "heat" }[];
  participants: { name: string; zone: number }[];
  outages: Episodes;
  emergencies: Episodes;
  histories: Record<"community" | "zones" | "participants", PackedHistory>;
}
