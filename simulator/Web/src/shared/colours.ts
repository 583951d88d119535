/** The names of the Okabe–Ito colours in theme.css, which readers with any common colour blindness can tell apart. */
export type Colour = "blue" | "orange" | "green" | "sky" | "pink" | "red" | "yellow" | "grey" | "ink";

const IN_TURN: Colour[] = ["blue", "orange", "green", "pink", "sky", "red"];

export const DISTINCT_COLOURS = IN_TURN.length;

export const nthColour = (index: number): Colour => IN_TURN[index % IN_TURN.length] ?? "ink";

/** A colour's value in the current theme, for a canvas. */
export const paint = (name: Colour | "muted" | "line" | "shade") =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
