import { amount, figure, number } from "../shared/format";

// What simulator/Report/SweepReport.cs writes.

export interface Estimate {
  mean: number;
  low: number | null;
  high: number | null;
}

export interface Variant {
  settings: Record<string, string>;
  outcomes: Record<string, Estimate | null>;
}

export interface Sweep {
  name: string;
  currency: string;
  runs: number;
  confidence: number;
  keys: string[];
  variants: Variant[];
  warnings: string[];
}

export interface Outcome {
  name: string;
  label: string;
  unit: string;
}

export interface SweepData {
  sweep: Sweep;
  outcomes: Outcome[];
}

export function unitOf({ unit }: Outcome, { currency }: Sweep): string {
  return { money: currency, share: "%", count: "participants" }[unit] ?? unit;
}

export const scaleOf = ({ unit }: Outcome) => (unit === "share" ? 100 : 1);

export function show({ unit }: Outcome, value: number): string {
  return unit === "money" ? amount(value) : unit === "share" ? number(value, 1) : figure(value);
}

export const nameOf = ({ settings }: Variant) =>
  Object.entries(settings)
    .map(([key, value]) => `${key} = ${value}`)
    .join(", ") || "the scenario as it is";
