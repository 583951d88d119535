// Bundles each page into dist/, which is committed so that building the product needs only .NET.
// With --check it writes nothing, and fails if dist/ differs from what the source gives.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const pages = readdirSync("src").filter((page) => existsSync(`src/${page}/main.tsx`));
const libraries = ["uplot", "preact"];

function notice(library) {
  const { version } = JSON.parse(readFileSync(`node_modules/${library}/package.json`, "utf8"));
  const licence = readFileSync(`node_modules/${library}/LICENSE`, "utf8").replaceAll("\r", "").trim();
  return `/*! ${library} ${version}\n\n${licence}\n*/`;
}

const { outputFiles } = await build({
  entryPoints: pages.map((page) => ({ in: `src/${page}/main.tsx`, out: page })),
  banner: { js: libraries.map(notice).join("\n") },
  outdir: "dist",
  bundle: true,
  minify: true,
  target: ["chrome111", "firefox115", "safari16.4"],
  write: false,
});

mkdirSync("dist", { recursive: true });
for (const file of outputFiles) {
  if (!process.argv.includes("--check")) {
    writeFileSync(file.path, file.text);
  } else if (!existsSync(file.path) || readFileSync(file.path, "utf8") !== file.text) {
    console.error(`dist/${basename(file.path)} does not match its source. Run "npm run build" and commit the result.`);
    process.exitCode = 1;
  }
}
