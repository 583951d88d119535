import { useCallback } from "preact/hooks";
import uPlot from "uplot";
import { paint } from "../shared/colours";
import { money } from "../shared/format";
import { axis, type Drawing, type Key, Plot, valueAxis } from "../shared/Plot";
import type { Member } from "./run";

const GAINS: Key = { label: "Gains", colour: "blue", mark: "bar" };
const LOSES: Key = { label: "Loses", colour: "red", mark: "bar" };

function draw(members: Member[]): ReturnType<Drawing> {
    const savings = members.map(({ totals }) => totals.saving);
    const paths = uPlot.paths.bars?.({ size: [members.length > 150 ? 1 : 0.85, Infinity] });
    const bars = ({ colour }: Key): uPlot.Series => ({ fill: paint(colour), width: 0, points: { show: false }, paths });
    const range = uPlot.rangeNum(Math.min(0, savings.at(-1) ?? 0), Math.max(0, savings[0] ?? 0) || 1, 0.1, true);
    return {
        data: [
            savings.map((_, place) => place + 1),
            savings.map((saving) => (saving > 0 ? saving : null)),
            savings.map((saving) => (saving < 0 ? saving : null)),
        ],
        options: {
            scales: { x: { time: false, range: [0.5, members.length + 0.5] }, y: { range } },
            axes: [
                axis({ incrs: [1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power]) }),
                valueAxis(),
            ],
            series: [{}, bars(GAINS), bars(LOSES)],
        },
    };
}

interface Props {
    /** From the largest saving to the smallest. Keep it the same object until it changes. */
    members: Member[];
    currency: string;
    onPick: (member: Member) => void;
}

/** Everyone's saving at a glance, where the table shows only a page of them. */
export function Spread({ members, currency, onPick }: Props) {
    const describe = (place: number) => (
        <div>
            {members[place]?.name} <b>{money(members[place]?.totals.saving ?? 0, currency)}</b>
        </div>
    );
    return (
        <Plot
            label="Each participant's saving"
            xUnit="Participants, from the largest saving to the smallest"
            yUnit={`Saving (${currency})`}
            keys={[GAINS, LOSES]}
            drawing={useCallback(() => draw(members), [members])}
            height={170}
            points={members.length}
            describe={describe}
            onPick={(place) => members[place] && onPick(members[place])}
        />
    );
}
