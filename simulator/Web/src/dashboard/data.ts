import type { TimeZone } from "../shared/calendar";

// What devnet/Dashboard answers.

/** What stays the same for a devnet's life. */
export interface Setup {
  name: string;
  currency: string;
  time_zone: TimeZone;
  slot_seconds: number;
  slots: number;
  rpc: string;
  exchange: string;
  zones: { name: string; parent: number }[];
  participants: { name: string; zone: number; tier: number }[];
}

export interface ZoneState {
  cut: boolean;
  island: boolean;
  up_limit_kw: number | null;
  down_limit_kw: number | null;
  fee: number;
  flow_kw: number;
  price: number | null;
  load_kw: number;
  generation_kw: number;
  import_kw: number;
  export_kw: number;
  unserved_kw: number;
}

export interface Device {
  name: string;
  kw: number;
  charge: number | null;
  celsius: number | null;
  failed: boolean;
}

export interface Site {
  net_kw: number;
  traded_kw: number;
  emergency: boolean;
  devices: Device[];
}

export interface Moment {
  start: number;
  load_kw: number;
  bought_kw: number;
  import_kw: number;
  unserved_kw: number;
  prices: (number | null)[];
  island: boolean;
}

export interface World {
  setup: Setup;
  devnet: {
    paused: boolean;
    speed: number;
    settled: number;
    nodes: { name: string; url: string; healthy: boolean }[];
    trouble: string | null;
  };
  slot: { number: number; start: number; zones: ZoneState[]; sites: Site[] } | null;
  history: Moment[];
}

export interface Step {
  zone: number;
  buys: boolean;
  kwh: number;
  price: number;
}

export interface Book {
  slot: number;
  clearer: string;
  prices: (number | null)[];
  traded_kwh: number;
  steps: Step[];
}

export interface Contract {
  id: number;
  kind: string;
  buyer: string;
  seller: string;
  first: number;
  end: number;
  kwh_per_slot: number;
  price: number;
  indexed: boolean;
}

export interface Transaction {
  block: number;
  hash: string;
  from: string;
  call: string;
  arguments: string;
  succeeded: boolean;
  gas: number;
  events: string[];
}

export interface Account {
  deposit: number;
  locked: number;
  from_ample: number | null;
}

export interface Chain {
  /** Why the rest is out of date, if it is. */
  trouble: string | null;
  block: number;
  accounts: Account[];
  book: Book | null;
  contracts: Contract[];
  transactions: Transaction[];
}

export interface Message {
  slot: number | null;
  from: string;
  to: string;
  kind: string;
  content: string;
  answer: string;
  failed: boolean;
  ms: number;
}

/** Sends a command, and shows `done` once it is taken, or else why not. */
export type Command = (name: string, body: object, done?: string) => void;
