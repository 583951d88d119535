import type { ComponentChildren } from "preact";
import { Card } from "../shared/Card";
import { NONE, percent } from "../shared/format";
import { Legend } from "../shared/Plot";
import { type Column, csvOf, Table } from "../shared/Table";
import { Track, type TrackMark } from "../shared/Track";
import { type Estimate, type Outcome, scaleOf, show, type Sweep, unitOf, type Variant } from "./data";

/** One figure in every variant, as a mean with its interval, beside the same figure alone where there is one. */
export function Comparison({
    sweep,
    outcome,
    actions,
}: {
    sweep: Sweep;
    outcome: Outcome;
    actions?: ComponentChildren;
}) {
    const alone = `${outcome.name}_alone`;
    const hasAlone = sweep.variants.some((variant) => variant.outcomes[alone]);
    const unit = unitOf(outcome, sweep);
    const read = (variant: Variant, name: string, part: keyof Estimate) => {
        const value = variant.outcomes[name]?.[part];
        return value == null ? null : value * scaleOf(outcome);
    };
    const ends = sweep.variants.flatMap((variant) =>
        [outcome.name, alone].flatMap((name) =>
            (["low", "mean", "high"] as const).map((end) => read(variant, name, end) ?? 0),
        ),
    );
    const range: [number, number] = [
        ends.reduce((a, b) => Math.min(a, b), 0),
        ends.reduce((a, b) => Math.max(a, b), 0),
    ];

    function marks(
        variant: Variant,
        name: string,
        colour: TrackMark["colour"],
        top: number,
        height: number,
    ): TrackMark[] {
        const [mean, low, high] = [
            read(variant, name, "mean"),
            read(variant, name, "low"),
            read(variant, name, "high"),
        ];
        const bar: TrackMark[] = mean === null ? [] : [{ from: 0, to: mean, colour, top, height }];
        if (low === null || high === null) return bar;
        const cap = (at: number): TrackMark => ({
            from: at,
            to: at,
            colour: "ink",
            top: top + height / 5,
            height: height * 0.6,
        });
        return [
            ...bar,
            { from: low, to: high, colour: "ink", top: top + height / 2 - 4, height: 8 },
            cap(low),
            cap(high),
        ];
    }

    const numeric = (title: string, name: string, part: keyof Estimate): Column<Variant> => ({
        title: `${title} (${unit})`,
        numeric: true,
        value: (variant) => read(variant, name, part),
        show: (variant) => {
            const value = read(variant, name, part);
            return value === null ? NONE : show(outcome, value);
        },
    });
    const settings = sweep.keys.map((key): Column<Variant> => ({
        title: key,
        value: (row) => row.settings[key] ?? "",
    }));
    const figures = [
        numeric("Mean", outcome.name, "mean"),
        ...(sweep.runs > 1 ? [numeric("From", outcome.name, "low"), numeric("To", outcome.name, "high")] : []),
        ...(hasAlone ? [{ ...numeric("Alone", alone, "mean"), minor: true }] : []),
    ];
    const picture: Column<Variant> = {
        title: `${show(outcome, range[0])} to ${show(outcome, range[1])} ${unit}`,
        value: (variant) => read(variant, outcome.name, "mean"),
        show: (variant) => (
            <Track
                range={range}
                marks={
                    hasAlone
                        ? [...marks(variant, alone, "orange", 0, 47), ...marks(variant, outcome.name, "sky", 53, 47)]
                        : marks(variant, outcome.name, "sky", 5, 90)
                }
            />
        ),
    };
    return (
        <Card title={outcome.label} actions={actions} csv={() => csvOf([...settings, ...figures], sweep.variants)}>
            <Table
                label={outcome.label}
                columns={[...settings, picture, ...figures]}
                rows={sweep.variants}
                pageSize={40}
            />
            <Legend
                keys={[
                    ...(hasAlone ? [{ label: "Alone", colour: "orange", mark: "bar" } as const] : []),
                    { label: "With the exchange", colour: "sky", mark: "bar" },
                    ...(sweep.runs > 1
                        ? [{ label: `${percent(sweep.confidence)} interval`, colour: "ink", mark: "line" } as const]
                        : []),
                ]}
            />
        </Card>
    );
}
