const formats = new Map<string, Intl.NumberFormat>();

/** The space that keeps a unit on its number's line. */
const TIE = "\u00a0";

/** What stands where there is no figure. */
export const NONE = "–";

/** A number with grouped thousands and a true minus sign, the same in every locale. */
export function number(value: number, most = 2, least = 0): string {
  const key = `${least}.${most}`;
  let format = formats.get(key);
  if (!format) {
    const digits = { minimumFractionDigits: least, maximumFractionDigits: most };
    format = new Intl.NumberFormat("en", { ...digits, signDisplay: "negative" });
    formats.set(key, format);
  }
  return format.format(value).replace("-", "−");
}

/** A number with about four significant digits. */
export function figure(value: number | null | undefined): string {
  if (value == null) return NONE;
  const size = Math.abs(value);
  return number(value, size >= 1000 ? 0 : size >= 100 ? 1 : size >= 1 ? 2 : size >= 0.001 ? 4 : 6);
}

/** Money to the cent; an amount that would vanish keeps more digits. */
export const amount = (value: number) => number(value, Math.abs(value) < 0.01 ? 4 : 2, 2);

export const money = (value: number, currency: string) => `${amount(value)}${TIE}${currency}`;

export const kwh = (value: number) => `${figure(value)}${TIE}kWh`;

export const percent = (share: number) => `${number(share * 100, 1)}${TIE}%`;

export const count = (n: number, one: string, many = `${one}s`) => `${number(n, 0)} ${n === 1 ? one : many}`;

/** A length of time in its two largest units, as "2 h 30 min". */
export function duration(seconds: number): string {
  const days = Math.floor(seconds / 86400);
  const hours = Math.floor(seconds / 3600) % 24;
  const minutes = Math.floor(seconds / 60) % 60;
  const parts = [
    days && count(days, "day"),
    hours && `${hours} h`,
    minutes && `${minutes} min`,
    seconds % 60 && `${number(seconds % 60)} s`,
  ];
  return parts.filter(Boolean).slice(0, 2).join(" ") || "0 s";
}

const SPELLINGS: Record<string, string> = {
  kwh: "kWh",
  kw: "kW",
  pv: "PV",
  ev: "EV",
  chp: "CHP",
  cop: "COP",
  soc: "State of charge",
  m2: "m²",
  m3: "m³",
  hz: "Hz",
  kv: "kV",
};

/** A key such as `grid_import_kwh` as words: "Grid import kWh". */
export function words(key: string): string {
  const parts = key.split(/[_-]/).map((word, index) => {
    if (Object.hasOwn(SPELLINGS, word)) return SPELLINGS[word];
    return index === 0 ? word.charAt(0).toUpperCase() + word.slice(1) : word;
  });
  return parts.join(" ");
}

export const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
