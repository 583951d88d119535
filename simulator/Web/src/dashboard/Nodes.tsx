import { Card } from "../shared/Card";
import { amount, figure, NONE, number } from "../shared/format";
import { type Column, csvOf, Table } from "../shared/Table";
import type { Account, Chain, Device, World } from "./data";

function describe({ name, kw, charge, celsius, failed }: Device): string {
    const state =
        charge !== null ? `, ${number(100 * charge, 0)} %` : celsius !== null ? `, ${number(celsius, 1)} °C` : "";
    return `${name} ${failed ? "failed" : `${number(kw, 2)} kW`}${state}`;
}

function balance({ deposit, from_ample: change }: Account): string {
    if (change === null) return amount(deposit);
    return change === 0 ? "ample" : `ample ${change < 0 ? "−" : "+"} ${amount(Math.abs(change))}`;
}

export function Nodes({ world: { setup, devnet, slot }, chain }: { world: World; chain?: Chain }) {
    const nodes = new Map(devnet.nodes.map((node) => [node.name, node]));
    const rows = setup.participants.map((participant, index) => ({
        ...participant,
        node: nodes.get(participant.name),
        site: slot?.sites[index],
        account: chain?.accounts[index],
    }));
    const columns: Column<(typeof rows)[number]>[] = [
        {
            title: "Node",
            value: (row) => row.name,
            show: (row) => (
                <span class="name" title={row.node?.url}>
                    {row.name}
                </span>
            ),
        },
        { title: "Zone", minor: true, value: (row) => setup.zones[row.zone]?.name ?? "" },
        {
            title: "Health",
            value: ({ node, site }) => (node?.healthy ? "up" : "down") + (site?.emergency ? ", emergency" : ""),
            show: ({ node, site }) => (
                <>
                    <span class={node?.healthy ? "badge" : "badge bad"}>{node?.healthy ? "Up" : "Down"}</span>{" "}
                    {site?.emergency && <span class="badge bad">Emergency</span>}
                </>
            ),
        },
        {
            title: "Devices",
            value: ({ site }) => site?.devices.map(describe).join("; ") ?? "",
            show: ({ site }) => (
                <div class="devices">
                    {site?.devices.map((device) => (
                        <span>{describe(device)}</span>
                    ))}
                </div>
            ),
        },
        { title: "Meter (kW)", numeric: true, value: ({ site }) => site?.net_kw ?? null },
        { title: "From peers (kW)", numeric: true, minor: true, value: ({ site }) => site?.traded_kw ?? null },
        {
            title: `Deposit (${setup.currency})`,
            numeric: true,
            value: ({ account }) => account?.deposit ?? null,
            show: ({ account }) =>
                account ? (
                    <>
                        <span title={amount(account.deposit)}>{balance(account)}</span>
                        {account.locked > 0 && <div class="note">{figure(account.locked)} locked</div>}
                    </>
                ) : (
                    NONE
                ),
        },
    ];
    const up = rows.filter((row) => row.node?.healthy).length;
    return (
        <Card
            title="Nodes"
            note={`${figure(up)} of ${figure(rows.length)} are up. Power taken is positive, power given negative.`}
            csv={() => csvOf(columns, rows)}
        >
            <Table label="Nodes" columns={columns} rows={rows} pageSize={12} search="Find" />
        </Card>
    );
}
