import { useState } from "preact/hooks";
import { Card } from "../shared/Card";
import { figure } from "../shared/format";
import { usePoll } from "../shared/server";
import { type Column, csvOf, Table } from "../shared/Table";
import type { Message } from "./data";

const COLUMNS: Column<Message>[] = [
    { title: "Slot", value: (row) => row.slot },
    { title: "From", value: (row) => row.from, show: (row) => <span class="name">{row.from}</span> },
    { title: "To", value: (row) => row.to, show: (row) => <span class="name">{row.to}</span> },
    { title: "Kind", value: (row) => row.kind },
    { title: "Content", value: (row) => row.content },
    {
        title: "Answer",
        value: (row) => row.answer,
        show: (row) => (
            <>
                {row.failed && <span class="badge bad">Failed</span>} {row.answer}
            </>
        ),
    },
    { title: "Took (ms)", numeric: true, minor: true, value: (row) => row.ms },
];

/** The calls between nodes, newest first. */
export function Messages() {
    const [filter, setFilter] = useState("");
    const path = `/api/messages?filter=${encodeURIComponent(filter)}`;
    const { kept, messages } = usePoll<{ kept: number; messages: Message[] }>(path, 1000).answer ?? {
        kept: 0,
        messages: [],
    };
    const search = (
        <label class="inline">
            Filter
            <input
                type="search"
                placeholder="name, slot, kind or “failed”"
                maxLength={200}
                size={24}
                value={filter}
                onInput={(event) => setFilter(event.currentTarget.value)}
            />
        </label>
    );
    const empty =
        kept > 0
            ? `None of the last ${figure(kept)} matches.`
            : "None yet. Nodes that run with --processes are not overheard.";
    return (
        <Card title="Messages between nodes" actions={search} csv={() => csvOf(COLUMNS, messages)}>
            <Table label="Messages" columns={COLUMNS} rows={messages} pageSize={10} empty={empty} />
        </Card>
    );
}
