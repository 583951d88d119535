import { type ComponentChild, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import "./theme.css";

/** The JSON that the page was written with. */
export const pageData = (): unknown => JSON.parse(document.getElementById("data")?.textContent ?? "null");

export function start(view: ComponentChild): void {
  // Canvases are redrawn for the printer before its style sheet applies, so they learn of it from this class.
  addEventListener("beforeprint", () => document.documentElement.classList.add("printing"));
  addEventListener("afterprint", () => document.documentElement.classList.remove("printing"));
  render(view, document.body.appendChild(document.createElement("div")));
}

/** Whether the page is being laid out for paper, where nothing can be paged through or unfolded. */
export function usePrinting(): boolean {
  const [printing, setPrinting] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    addEventListener("beforeprint", () => setPrinting(true), listening);
    addEventListener("afterprint", () => setPrinting(false), listening);
    return () => listening.abort();
  }, []);
  return printing;
}
