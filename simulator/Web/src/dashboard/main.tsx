import { useState } from "preact/hooks";
import { Calendar } from "../shared/calendar";
import { figure } from "../shared/format";
import { start } from "../shared/page";
import { call, Lost, messageOf, usePoll } from "../shared/server";
import { Clock, Interventions } from "./Controls";
import { Curves } from "./Curves";
import "./dashboard.css";
import type { Chain, Command, World } from "./data";
import { Blocks, Contracts } from "./Ledger";
import { Messages } from "./Messages";
import { Nodes } from "./Nodes";
import { Recent } from "./Recent";
import { Zones } from "./Zones";

const ADVICE = "What you see is the last that was heard.";

function Progress({ world: { setup, devnet, slot } }: { world: World }) {
    const time = slot && new Calendar(setup.time_zone).label(slot.start, "second");
    return (
        <span class="progress">
            <span class="badge">
                {devnet.settled >= setup.slots ? "Past the scenario's end" : devnet.paused ? "Paused" : "Running"}
            </span>{" "}
            {slot && (
                <strong>
                    Slot {slot.number} · {time}{" "}
                </strong>
            )}
            <span class="note" data-figure="settled">
                {figure(devnet.settled)} of {figure(setup.slots)} slots settled
            </span>
        </span>
    );
}

function Dashboard() {
    const { answer: world, lost, refresh } = usePoll<World>("/api/world", 500);
    const { answer: chain } = usePoll<Chain>("/api/chain", 700);
    const [reply, setReply] = useState<{ text?: string; failed?: boolean; settled?: number }>({});
    if (!world) return <Lost lost={lost} advice="" />;

    const command: Command = (name, body, done) => {
        setReply({});
        const accept = () => {
            setReply({
                text: done && (world.devnet.paused ? `${done} Step or play to see it.` : done),
                settled: world.devnet.settled,
            });
            refresh();
        };
        call(`/api/${name}`, body).then(accept, (error: unknown) => setReply({ text: messageOf(error), failed: true }));
    };
    const { setup } = world;
    // A promise about the next slot is old news two slots later.
    const current = world.devnet.settled <= (reply.settled ?? Infinity) + (world.devnet.paused ? 0 : 2);
    const trouble = world.devnet.trouble ?? chain?.trouble;
    return (
        <main class="stack">
            <header>
                <p class="kicker">Exchange devnet</p>
                <h1>{setup.name}</h1>
                <p class="note">
                    Contract {setup.exchange} at {setup.rpc}
                </p>
            </header>
            <div class="toolbar">
                <div class="row">
                    <Clock world={world} command={command} />
                    <Progress world={world} />
                </div>
                <Lost lost={lost} advice={ADVICE} />
                {trouble && !lost && (
                    <p class="alarm" role="alert">
                        {trouble}
                    </p>
                )}
                <div role="status">
                    {reply.text && current && <p class={reply.failed ? "alarm" : "reply"}>{reply.text}</p>}
                </div>
            </div>
            <div class="pair">
                <Zones world={world} command={command} />
                <Curves setup={setup} book={chain?.book} />
            </div>
            <Recent world={world} />
            <Interventions setup={setup} command={command} />
            <Nodes world={world} chain={chain} />
            {chain && <Contracts world={world} chain={chain} />}
            {chain && <Blocks chain={chain} />}
            <Messages />
        </main>
    );
}

start(<Dashboard />);
