import type { Colour } from "./colours";

export interface TrackMark {
    from: number;
    to: number;
    colour: Colour;
    /** In percent of the track's height. */
    top: number;
    height: number;
}

/** Bars or intervals in a table cell, on a scale that the rows share. The row's numbers say the same in text. */
export function Track({ range: [least, most], marks }: { range: [number, number]; marks: TrackMark[] }) {
    const place = (value: number) => (100 * (value - least)) / (most - least || 1);
    return (
        <div class="track" aria-hidden="true">
            {least <= 0 && most >= 0 && <i class="zero" style={{ left: `${place(0)}%` }} />}
            {marks.map(({ from, to, colour, top, height }) => (
                <i
                    style={{
                        left: `${place(Math.min(from, to))}%`,
                        width: `max(2px, ${Math.abs(place(to) - place(from))}%)`,
                        top: `${top}%`,
                        height: `${height}%`,
                        color: `var(--${colour})`,
                    }}
                />
            ))}
        </div>
    );
}
