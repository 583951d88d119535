import type { Span } from "../shared/TimeChart";
import type { Amount, Grain, Level, PackedColumn, PackedHistory, ReportData } from "./data";

async function inflate(base64: string): Promise<Uint8Array> {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The reverse of simulator/Report/ColumnPacker.cs. Values stay in whole stored units, so that sums are exact. */
function unpack(column: PackedColumn, bytes: Uint8Array, rows: number, intervals: number): Float64Array {
  let at = 0;
  function read(): number {
    let value = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = bytes[at++] ?? 0;
      value += (byte & 127) * weight;
    }
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  const values = new Float64Array(rows * intervals);
  for (let first = 0; first < values.length; first += intervals) {
    if (column.amount) {
      const unit = read() * 10 ** read();
      for (let i = first; i < first + intervals; i++) values[i] = read() * unit;
    } else {
      for (let i = first, level = 0; i < first + intervals; i++) {
        const code = read();
        values[i] = code === 0 ? NaN : (level += (code - 1) / 2);
      }
    }
  }
  return values;
}

interface Column {
  scale: number;
  /** Unpacked when first needed: the opening view reads nothing of the participants. */
  values: () => Float64Array;
}

/** A run of a history's intervals, by number, without the last. */
export type Range = readonly [first: number, end: number];

/** The recorded figures of the community, the zones or the participants. */
export class History {
  private constructor(
    readonly grain: Grain,
    readonly rounding: number,
    /** The intervals' starts in Unix seconds, then the run's end. */
    readonly edges: number[],
    private readonly columns: Map<Amount | Level, Column>,
  ) {}

  static async open(packed: PackedHistory, { start, summary }: ReportData): Promise<History> {
    const slots = packed.edges ?? Array.from({ length: summary.slots + 1 }, (_, slot) => slot);
    const columns = packed.columns.map(async (column) => {
      const bytes = await inflate(column.bytes);
      let cached: Float64Array | undefined;
      const values = () => (cached ??= unpack(column, bytes, packed.rows, slots.length - 1));
      return [column.measure, { scale: column.scale, values }] as const;
    });
    const edges = slots.map((slot) => start + slot * summary.slot_seconds);
    return new History(packed.grain, packed.rounding, edges, new Map(await Promise.all(columns)));
  }

  /** The intervals that start within a span. */
  within({ from, to }: Span): Range {
    return [this.firstFrom(from), this.firstFrom(to)];
  }

  total(measure: Amount, row: number, range: Range): number {
    let total = 0;
    for (const value of this.slice(measure, row, range)) total += value;
    return total / this.scaleOf(measure);
  }

  /** The mean of a level over time; a price counts only the slots that had one. */
  mean(measure: Level, row: number, range: Range): number | null {
    const counts = measure === "price" ? this.slice("priced_slots", row, range) : undefined;
    let [total, weights] = [0, 0];
    this.slice(measure, row, range).forEach((value, i) => {
      if (Number.isNaN(value)) return;
      const weight = counts?.[i] ?? (this.edges[range[0] + i + 1] ?? 0) - (this.edges[range[0] + i] ?? 0);
      total += value * weight;
      weights += weight;
    });
    return weights === 0 ? null : total / weights / this.scaleOf(measure);
  }

  /** The value of a level that scores highest. */
  worst(measure: Level, row: number, range: Range, score: (value: number) => number): number | null {
    let worst: number | null = null;
    for (const stored of this.slice(measure, row, range)) {
      const value = stored / this.scaleOf(measure);
      if (!Number.isNaN(value) && (worst === null || score(value) > score(worst))) worst = value;
    }
    return worst;
  }

  private scaleOf(measure: Amount | Level): number {
    return this.columns.get(measure)?.scale ?? 1;
  }

  private slice(measure: Amount | Level, row: number, [first, end]: Range): Float64Array {
    const offset = row * (this.edges.length - 1);
    const values = this.columns.get(measure)?.values();
    return values?.subarray(offset + first, offset + end) ?? new Float64Array();
  }

  private firstFrom(time: number): number {
    let [low, high] = [0, this.edges.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.edges[middle] ?? 0) < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
