import { useState } from "preact/hooks";
import { Card } from "../shared/Card";
import { duration, figure } from "../shared/format";
import type { Command, Setup, World } from "./data";

const SLOTS_A_SECOND = [0.1, 0.25, 0.5, 1, 2, 5, 20];
const LENGTHS_IN_SLOTS = [1, 2, 4, 8, 24, 96];

/** Play, pause, step and speed. */
export function Clock({ world: { setup, devnet }, command }: { world: World; command: Command }) {
    const offered = [
        1,
        ...SLOTS_A_SECOND.map((rate) => Number((rate * setup.slot_seconds).toPrecision(6))),
        devnet.speed,
    ];
    const speeds = [...new Set(offered)].filter((speed) => speed > 0).sort((a, b) => a - b);
    return (
        <>
            <button class="primary play" onClick={() => command(devnet.paused ? "resume" : "pause", {})}>
                {devnet.paused ? "Play" : "Pause"}
            </button>
            <button onClick={() => command("step", {})}>Step</button>
            <label class="inline">
                Speed
                <select
                    value={devnet.speed}
                    onChange={(event) => command("speed", { speed: Number(event.currentTarget.value) })}
                >
                    {speeds.map((speed) => (
                        <option value={speed}>{speed === 1 ? "real time" : `${duration(speed)} a second`}</option>
                    ))}
                </select>
            </label>
        </>
    );
}

interface LengthProps {
    label: string;
    setup: Setup;
    seconds: number;
    onChange: (seconds: number) => void;
}

/** How long an injected event lasts, in seconds. */
export function Length({ label, setup, seconds, onChange }: LengthProps) {
    return (
        <label class="inline">
            {label}
            <select value={seconds} onChange={(event) => onChange(Number(event.currentTarget.value))}>
                {LENGTHS_IN_SLOTS.map((slots) => (
                    <option value={slots * setup.slot_seconds}>{duration(slots * setup.slot_seconds)}</option>
                ))}
            </select>
        </label>
    );
}

function Emergency({ setup, command }: { setup: Setup; command: Command }) {
    const entitled = setup.participants.filter(({ tier }) => tier > 0);
    const [name, setName] = useState(entitled[0]?.name);
    const [seconds, setSeconds] = useState(4 * setup.slot_seconds);
    if (name === undefined) return <p class="note">Nobody may declare an emergency: no participant has a tier.</p>;
    const done = `${name} is in an emergency for ${duration(seconds)} from the next slot.`;
    return (
        <div class="row">
            <label class="inline">
                Participant
                <select value={name} onChange={(event) => setName(event.currentTarget.value)}>
                    {entitled.map((one) => (
                        <option value={one.name}>
                            {one.name} (tier {figure(one.tier)})
                        </option>
                    ))}
                </select>
            </label>
            <Length label="For" setup={setup} seconds={seconds} onChange={setSeconds} />
            <button onClick={() => command("emergency", { name, seconds }, done)}>Declare emergency</button>
        </div>
    );
}

function Parameter({ setup, command }: { setup: Setup; command: Command }) {
    const [key, setKey] = useState("tariff.import");
    const [value, setValue] = useState("");
    const links = setup.zones.filter(({ parent }) => parent >= 0);
    const keys = [
        "tariff.import",
        "tariff.export",
        ...links.flatMap(({ name }) => [`zones.${name}.limit_kw`, `zones.${name}.fee`]),
    ];
    function submit(event: Event) {
        event.preventDefault();
        command("set", { key, value }, `${key} is ${value} from the next slot.`);
    }
    return (
        <form class="row" onSubmit={submit}>
            <label class="inline">
                Key
                <input required list="keys" value={key} onInput={(event) => setKey(event.currentTarget.value)} />
            </label>
            <datalist id="keys">
                {keys.map((known) => (
                    <option value={known} />
                ))}
            </datalist>
            <label class="inline">
                Value
                <input required size={8} value={value} onInput={(event) => setValue(event.currentTarget.value)} />
            </label>
            <button>Set</button>
        </form>
    );
}

export function Interventions(props: { setup: Setup; command: Command }) {
    return (
        <div class="pair">
            <Card title="Emergency" note="Its load is served before any ordinary buyer's.">
                <Emergency {...props} />
            </Card>
            <Card title="Change a parameter" note="Any key of --set: a tariff, a link, a strategy or a device.">
                <Parameter {...props} />
            </Card>
        </div>
    );
}
