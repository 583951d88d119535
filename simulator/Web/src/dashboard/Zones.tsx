import { useState } from "preact/hooks";
import { Card } from "../shared/Card";
import { count, duration, figure, sum } from "../shared/format";
import { Length } from "./Controls";
import type { Command, World, ZoneState } from "./data";

const kw = (value: number) => `${figure(Math.abs(value))} kW`;

/** What peers trade across the link above a zone, against its limit. */
function Flow({ state, currency }: { state: ZoneState; currency: string }) {
    const up = state.flow_kw > 0;
    const limit = up ? state.up_limit_kw : state.down_limit_kw;
    return (
        <>
            <strong>
                {state.flow_kw === 0 ? "no flow" : `${up ? "↑" : "↓"} ${kw(state.flow_kw)} ${up ? "out" : "in"}`}
            </strong>
            {limit !== null && (
                <meter aria-label="Share of the limit" max={limit || 1} value={Math.abs(state.flow_kw)} />
            )}
            <span class="note">
                {limit === null ? "no limit" : `limit ${kw(limit)}`}
                {state.fee > 0 && `, fee ${figure(state.fee)} ${currency}/kWh`}
            </span>
            {!!limit && Math.abs(state.flow_kw) >= limit && <span class="badge">Full</span>}
        </>
    );
}

function Supply({ world: { setup, slot }, root }: { world: World; root: number }) {
    const rootOf = (zone: number): number => {
        const parent = setup.zones[zone]?.parent ?? -1;
        return parent < 0 ? zone : rootOf(parent);
    };
    const zones = slot?.zones.filter((_, zone) => rootOf(zone) === root) ?? [];
    return (
        <strong>
            ↓ {kw(sum(zones.map((zone) => zone.import_kw)))} in, ↑ {kw(sum(zones.map((zone) => zone.export_kw)))} out
        </strong>
    );
}

function Branch({ world, index, cut }: { world: World; index: number; cut: (name: string) => void }) {
    const { setup, slot } = world;
    const [zone, state] = [setup.zones[index], slot?.zones[index]];
    if (!zone) return null;
    const children = setup.zones.flatMap(({ parent }, child) => (parent === index ? child : []));
    const members = setup.participants.filter((participant) => participant.zone === index).length;
    return (
        <li class={state?.cut ? "cut" : undefined} data-zone={zone.name}>
            <div class="row link">
                {zone.parent < 0 && <span>Grid</span>}
                {state?.cut && <span class="badge bad">Link cut</span>}
                {state &&
                    !state.cut &&
                    (zone.parent < 0 ? (
                        <Supply world={world} root={index} />
                    ) : (
                        <Flow state={state} currency={setup.currency} />
                    ))}
                <button class="quiet" aria-label={`Cut the link above ${zone.name}`} onClick={() => cut(zone.name)}>
                    Cut
                </button>
            </div>
            <div class={state?.island ? "zone island" : "zone"}>
                <div class="row spread">
                    <span>
                        <strong>{zone.name}</strong> {state?.island && <span class="badge bad">Island</span>}
                    </span>
                    {state && (
                        <span>
                            {state.price === null ? "no trade" : `${figure(state.price)} ${setup.currency}/kWh`}
                        </span>
                    )}
                </div>
                <div class="note">
                    {count(members, "participant")}
                    {state && ` · load ${kw(state.load_kw)} · generation ${kw(state.generation_kw)}`}
                    {!!state?.unserved_kw && <strong> · {kw(state.unserved_kw)} unserved</strong>}
                </div>
            </div>
            {children.length > 0 && (
                <ul>
                    {children.map((child) => (
                        <Branch world={world} index={child} cut={cut} />
                    ))}
                </ul>
            )}
        </li>
    );
}

/** The tree of zones in the last slot. */
export function Zones({ world, command }: { world: World; command: Command }) {
    const { setup } = world;
    const [seconds, setSeconds] = useState(4 * setup.slot_seconds);
    const cut = (name: string) =>
        command(
            "outage",
            { name, seconds },
            `The link above ${name} is cut for ${duration(seconds)} from the next slot.`,
        );
    return (
        <Card
            title="Zones"
            actions={<Length label="A cut lasts" setup={setup} seconds={seconds} onChange={setSeconds} />}
        >
            <ul class="tree">
                {setup.zones.map(({ parent }, index) => parent < 0 && <Branch world={world} index={index} cut={cut} />)}
            </ul>
        </Card>
    );
}
