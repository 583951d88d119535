// Bundles each page into dist/, which is committed so that building the product needs only .NET.
// With --check it writes nothing, and fails if dist/ differs from what the source gives.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const pages = readdirSync("src").filter((page) => existsSync(`src/${page}/main.tsx`));

function notice(library) {
  const { version } = JSON.parse(readFileSync(`node_modules/${library}/package.json`, "utf8"));
  const licence = readFileSync(`node_modules/${library}/LICENSE`, "utf8").replaceAll("\r", "").trim();
  return `/*! ${library} ${version}\n\n${licence}\n*/`;
}

const { outputFiles, metafile } = await build({
  entryPoints: pages.map((page) => ({ in: `src/${page}/main.tsx`, out: page })),
  metafile: true,
  outdir: "dist",
  bundle: true,
  minify: true,
  target: ["chrome111", "firefox115", "safari16.4"],
  write: false,
});

/** A script, after the licences of the libraries that went into it. */
function licensed(name, text) {
  const inputs = name.endsWith(".js") ? Object.keys(metafile.outputs[`dist/${name}`].inputs) : [];
  const libraries = new Set(inputs.flatMap((input) => /node_modules\/([^/]+)/.exec(input)?.[1] ?? []));
  return [...[...libraries].sort().map(notice), text].join("\n");
}

mkdirSync("dist", { recursive: true });
for (const file of outputFiles) {
  const name = basename(file.path);
  const text = licensed(name, file.text);
  if (/<\/(script|style)|<!--/i.test(text)) {
    throw new Error(`dist/${name} holds text that would end its element in the page.`);
  } else if (!process.argv.includes("--check")) {
    writeFileSync(file.path, text);
  } else if (!existsSync(file.path) || readFileSync(file.path, "utf8") !== text) {
    console.error(`dist/${name} does not match its source. Run "npm run build" and commit the result.`);
    process.exitCode = 1;
  }
}
