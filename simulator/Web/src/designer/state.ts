import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { openRun, type Run } from "../report/run";
import type { Summary } from "../shared/summary";
import * as api from "./api";
import { Draft, locate } from "./draft";
import type { Editor, Problem } from "./editor";

const UNDO_STEPS = 200;
const CHECK_DELAY_MS = 300;

/** The draft, and the texts that it had before. */
export function useDraft(yaml: string) {
  const fresh = (text: string, past: string[]) => {
    const draft = new Draft(text);
    return { draft, before: draft, past, gesture: "" };
  };
  const [state, setState] = useState(() => fresh(yaml, []));
  const edit: Editor["edit"] = (change, path) =>
    setState((now) => {
      const gesture = path ? JSON.stringify(path) : "";
      const continued = gesture !== "" && gesture === now.gesture;
      const before = continued ? now.before : now.draft;
      const draft = change(now.draft, before);
      const past = continued ? now.past : [...now.past, before.text].slice(-UNDO_STEPS);
      return draft.text === now.draft.text ? now : { draft, before, past, gesture };
    });
  const undo = () => setState(({ past, draft }) => fresh(past.at(-1) ?? draft.text, past.slice(0, -1)));
  return { draft: state.draft, edit, undo: state.past.length > 0 ? undo : undefined };
}

/** What the simulator's own loader says of the draft, shortly after each change. */
export function useVerdict(draft: Draft, offline: boolean) {
  const [checked, setChecked] = useState<{ draft: Draft; verdict: api.Verdict }>();
  const names = useRef<string[]>([]);
  useEffect(() => {
    if (offline) return;
    const asking = new AbortController();
    const keep = (verdict: api.Verdict) => {
      names.current = verdict.outline?.names ?? names.current;
      if (!asking.signal.aborted) setChecked({ draft, verdict });
    };
    const refuse = ({ message }: Error) => keep({ problem: { message, path: null, line: null } });
    const timer = setTimeout(() => void api.check(draft.text, asking.signal).then(keep, refuse), CHECK_DELAY_MS);
    return () => {
      asking.abort();
      clearTimeout(timer);
    };
  }, [draft, offline]);
  const problem = useMemo((): Problem | undefined => {
    const found = checked?.verdict.problem;
    return found && { ...found, path: locate(checked.draft.root, found.path ?? "") };
  }, [checked]);
  return { problem, outline: checked?.verdict.outline, participants: names.current, current: checked?.draft === draft };
}

export interface Trial {
  run: Run;
  text: string;
  before?: Summary;
}

export function useTrials() {
  const [trial, setTrial] = useState<Trial>();
  const [running, setRunning] = useState<AbortController>();
  async function simulate(text: string) {
    const controller = new AbortController();
    setRunning(controller);
    try {
      const run = await openRun(await api.simulate(text, controller.signal));
      setTrial((last) => ({ run, text, before: last?.run.data.summary }));
    } catch (error) {
      if (!controller.signal.aborted) throw error;
    } finally {
      setRunning(undefined);
    }
  }
  return { trial, simulate, stop: running && (() => running.abort()) };
}
