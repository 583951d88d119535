import { Card } from "../shared/Card";
import { figure, words } from "../shared/format";
import { type Column, csvOf, Table } from "../shared/Table";
import type { Chain, Contract, Transaction, World } from "./data";

export function Contracts({ world: { setup, devnet }, chain }: { world: World; chain: Chain }) {
    const status = ({ first, end }: Contract) =>
        end <= Math.max(first, devnet.settled) ? "ended" : first > devnet.settled ? "to come" : "running";
    const columns: Column<Contract>[] = [
        { title: "No.", value: (row) => row.id },
        { title: "Kind", value: (row) => words(row.kind) },
        { title: "Buyer", value: (row) => row.buyer },
        { title: "Seller", value: (row) => row.seller },
        { title: "Slots", value: (row) => `${row.first} to ${Math.max(row.first, row.end - 1)}` },
        { title: "kWh a slot", numeric: true, value: (row) => row.kwh_per_slot },
        {
            title: `Price (${setup.currency}/kWh)`,
            numeric: true,
            value: (row) => row.price,
            show: (row) => figure(row.price) + (row.indexed ? ", by temperature" : ""),
        },
        { title: "Status", value: status },
    ];
    return (
        <Card title="Contracts" csv={() => csvOf(columns, chain.contracts)}>
            <Table
                label="Contracts"
                columns={columns}
                rows={chain.contracts}
                pageSize={8}
                search="Find"
                empty="No forward or option is recorded."
            />
        </Card>
    );
}

export function Blocks({ chain }: { chain: Chain }) {
    const columns: Column<Transaction>[] = [
        { title: "Block", value: (row) => row.block },
        { title: "From", minor: true, value: (row) => row.from, show: (row) => <span class="name">{row.from}</span> },
        {
            title: "Transaction",
            value: (row) => `${row.call}(${row.arguments})`,
            show: (row) => (
                <details key={row.hash} class="transaction">
                    <summary>
                        <strong>{row.call}</strong> {!row.succeeded && <span class="badge bad">Reverted</span>}{" "}
                        <span class="note">{row.arguments}</span>
                    </summary>
                    <ul class="note">
                        <li>
                            {row.hash}, from {row.from}
                        </li>
                        {row.events.map((event) => (
                            <li>{event}</li>
                        ))}
                    </ul>
                </details>
            ),
        },
        { title: "Gas", numeric: true, value: (row) => row.gas },
    ];
    return (
        <Card
            title="Blocks"
            note={`The latest transactions, up to block ${figure(chain.block)}. Open one for its events.`}
            csv={() => csvOf(columns, chain.transactions)}
        >
            <Table label="Blocks" columns={columns} rows={chain.transactions} pageSize={8} search="Find" />
        </Card>
    );
}
