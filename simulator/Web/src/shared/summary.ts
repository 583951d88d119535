// The parts of summary.json that pages show; see simulator/Results/Summary.cs.

interface Totals {
  load_kwh: number;
  generation_kwh: number;
  grid_import_kwh: number;
  grid_export_kwh: number;
  unserved_kwh: number;
  unserved_alone_kwh: number;
  curtailed_kwh: number;
  bill: number;
  bill_alone: number;
  saving: number;
}

/** The parts of a bill that the contracts do not collect. */
export interface ChargeTotals {
  charges: Record<string, number>;
  vat: number;
  net_metering?: number;
}

export interface Itemised extends ChargeTotals {
  alone?: ChargeTotals;
}

export interface CommunityTotals extends Totals, Itemised {
  traded_kwh: number;
  shared_kwh: number;
  fees: number;
}

export interface ParticipantTotals extends Totals {
  bought_kwh: number;
  sold_kwh: number;
  shared_in_kwh: number;
  shared_out_kwh: number;
}

export interface Indicators {
  self_sufficiency: number | null;
  self_consumption: number | null;
  balance: number | null;
  grid_balance: number | null;
  grid_import_kwh: number;
  grid_export_kwh: number;
  peak_import_kw: number;
  peak_to_average: number | null;
  wasted_share: number | null;
  unserved_kwh: number;
  carbon_kg: number;
}

interface FrequencyRange {
  min_hz: number;
  max_hz: number;
  seconds_outside_band: number;
}

export interface Summary {
  name: string;
  currency: string;
  slots: number;
  slot_seconds: number;
  forecast: string;
  community: CommunityTotals;
  participants: Record<string, ParticipantTotals & Itemised>;
  indicators: { alone: Indicators; exchange: Indicators; saving_gini: number | null };
  frequency?: {
    nominal_hz: number;
    with_response: FrequencyRange;
    without_response: FrequencyRange;
    shortfall_kwh: number;
    providers: Record<string, { raised_kwh: number; curtailed_kwh: number; earned: number }>;
  };
  feeder?: { loss_kwh: number; slots_in_violation: number };
  warnings: string[];
  chain: { chain_id: number; exchange: string; transactions: number; gas_used: number } | null;
}
