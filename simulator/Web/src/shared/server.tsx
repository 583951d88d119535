import { useEffect, useState } from "preact/hooks";

const LOST = "The connection is lost.";
const PATIENCE_MS = 5000;

/** Calls the server that the page came from. What it refuses, or a broken connection, is thrown as an error. */
export async function call<T>(path: string, body?: object, signal?: AbortSignal): Promise<T> {
    const change = body && {
        method: "POST",
        // A server that wants a secret puts it at the end of its address.
        headers: { "X-Exchange": location.hash.slice(1) || "page" },
        body: body instanceof Blob ? body : JSON.stringify(body),
    };
    const answer = await fetch(path, { ...change, signal })
        .then((response) => response.json() as Promise<T & { error?: string }>)
        .catch(() => Promise.reject(new Error(LOST)));
    if (answer.error !== undefined) throw new Error(answer.error);
    return answer;
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Asks again and again, one request at a time. The last answer stays while the connection is lost. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Only the caller knows the type.
export function usePoll<T>(path: string, pauseMs: number): { answer?: T; lost: boolean; refresh: () => void } {
    const [answer, setAnswer] = useState<T>();
    const [lost, setLost] = useState(false);
    const [round, setRound] = useState(0);
    useEffect(() => {
        let timer: number | undefined;
        let wanted = true;
        async function ask() {
            const next = await call<T>(path, undefined, AbortSignal.timeout(PATIENCE_MS)).catch(() => undefined);
            if (!wanted) return;
            setLost(next === undefined);
            // The same object for the same answer, so that charts are not redrawn under the pointer.
            if (next !== undefined) setAnswer((last) => (JSON.stringify(last) === JSON.stringify(next) ? last : next));
            timer = setTimeout(() => void ask(), next === undefined ? 1000 : pauseMs);
        }
        void ask();
        return () => {
            wanted = false;
            clearTimeout(timer);
        };
    }, [path, pauseMs, round]);
    return { answer, lost, refresh: () => setRound((last) => last + 1) };
}

export function Lost({ lost, advice }: { lost: boolean; advice: string }) {
    return lost ? (
        <p class="alarm" role="alert">
            <strong>{LOST}</strong> Trying again. {advice}
        </p>
    ) : null;
}
