import { type ComponentChild, render } from "preact";
import "./theme.css";

/** The JSON that the page was written with. */
export const pageData = (): unknown => JSON.parse(document.getElementById("data")?.textContent ?? "null");

export function start(view: ComponentChild): void {
  // Canvases are redrawn for the printer before its style sheet applies, so they learn of it from this class.
  addEventListener("beforeprint", () => document.documentElement.classList.add("printing"));
  addEventListener("afterprint", () => document.documentElement.classList.remove("printing"));
  render(view, document.body.appendChild(document.createElement("div")));
}
