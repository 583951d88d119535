export type Cell = string | number | null;

function field(cell: Cell): string {
  // Sums of doubles leave noise in the last digits.
  if (typeof cell === "number") return String(Number(cell.toPrecision(15)));
  // A spreadsheet would run text that starts like a formula.
  const text = (cell ?? "").replace(/^[=+\-@\t\r]/, "'$&");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Offers rows as a download. The byte-order mark makes Excel read them as UTF-8. */
export function saveCsv(title: string, rows: Cell[][]): void {
  const text = rows.map((row) => row.map(field).join(",") + "\n").join("");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\uFEFF", text], { type: "text/csv" }));
  link.download = `${title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
