import type { ReportData } from "../report/data";
import { call } from "../shared/server";
import type { Schema } from "./schema";

// The calls of simulator/Designer/DesignerServer.cs.

export interface Template {
  title: string;
  yaml: string;
}

/** By key and built-in name, the list that editing starts from. */
export type Presets = Record<string, Record<string, unknown>>;

export interface Opening {
  schema: Schema;
  templates: Template[];
  presets: Presets;
  file: string;
  yaml: string;
  /** Stands for the file as it is on disk; null if there is none yet. */
  version: string | null;
  max_upload_bytes: number;
}

export interface Verdict {
  problem?: { message: string; path: string | null; line: number | null };
  outline?: { participants: number; slots: number; names: string[]; warnings: string[] };
}

export const check = (yaml: string, signal: AbortSignal) => call<Verdict>("/api/check", { yaml }, signal);

export const simulate = (yaml: string, signal: AbortSignal) => call<ReportData>("/api/simulate", { yaml }, signal);

export const save = (yaml: string, version: string | null) => call<{ version: string }>("/api/save", { yaml, version });

export const upload = (file: File) => call<{ path: string }>(`/api/upload?name=${encodeURIComponent(file.name)}`, file);
