import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Presets } from "./api";
import type { Draft, Path } from "./draft";
import type { Schema } from "./schema";

export interface Problem {
  message: string;
  path: Path;
  line: number | null;
}

/** What every control needs of the page. */
export interface Editor {
  draft: Draft;
  /** Edits with the same `gesture` in a row are undone together; `before` is the draft that the first of them met. */
  edit: (change: (draft: Draft, before: Draft) => Draft, gesture?: Path) => void;
  problem?: Problem;
  presets: Presets;
  /** The participants' names, with counts and file patterns expanded. */
  participants: string[];
  /** Copies a file beside the scenario, and gives its path from there. */
  upload: (file: File) => Promise<string>;
}

export const EditorContext = createContext<Editor | undefined>(undefined);

export function useEditor(): Editor {
  const editor = useContext(EditorContext);
  if (!editor) throw new Error("A control stands outside the designer.");
  return editor;
}

export interface FieldProps {
  schema: Schema;
  path: Path;
  label: string;
  required?: boolean;
}
