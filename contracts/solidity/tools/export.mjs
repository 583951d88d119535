#!/usr/bin/env node
// Writes the ABI and bytecode of every deployable contract to contracts/Bindings/Compiled, and their typed messages to
// contracts/Bindings/Generated, so that building Exchange needs only .NET. With --check it changes nothing, and fails
// if those files do not match the source.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { synchronise } from "./files.mjs";
import { writeMessages } from "./messages.mjs";

const CODE_LIMIT = 24_576; // EIP-170
const CREATION_CODE_LIMIT = 49_152 - 1024; // EIP-3860, less room for the arguments

const project = path.resolve(import.meta.dirname, "..");
const target = path.resolve(project, "../Bindings/Compiled");
const check = process.argv.includes("--check");

/**
 * npm's launcher for Forge exits with 0 whatever Forge does, so the program itself is called. The optimiser's output
 * can depend on which files are compiled together, so all of them always are.
 */
function build() {
  const packages = path.join(project, "node_modules/@foundry-rs");
  const forge = path.join(packages, fs.readdirSync(packages).find((name) => name.startsWith("forge-")), "bin/forge");
  try {
    execFileSync(forge, ["build", "--force", "--skip", "test/**"], {
      cwd: project,
      env: { ...process.env, FOUNDRY_PROFILE: "release" },
      stdio: "inherit",
    });
  } catch {
    process.exit(1);
  }
}

/** Forge keeps the output of sources that are gone, so each artefact is looked up from a declaration. */
function* contracts() {
  const sources = fs.readdirSync(path.join(project, "src"), { recursive: true });
  for (const source of sources.filter((file) => file.endsWith(".sol"))) {
    const text = fs.readFileSync(path.join(project, "src", source), "utf8");
    for (const [, name] of text.matchAll(/^contract (\w+)/gm)) {
      const file = path.join(project, "out/release", path.basename(source), `${name}.json`);
      yield [name, JSON.parse(fs.readFileSync(file, "utf8"))];
    }
  }
}

/** One ABI entry a line, which keeps the differences between two versions readable. */
function render(artefact) {
  const notices = Object.entries(JSON.parse(artefact.rawMetadata).output.userdoc.errors ?? {});
  const reasons = notices.map(([error, [{ notice }]]) => `"${error.split("(")[0]}": ${JSON.stringify(notice)}`);
  // Of Solidity's own type names, the typed messages need only those of structs.
  const lean = (key, value) => (key === "internalType" && !value.startsWith("struct ") ? undefined : value);
  const entries = artefact.abi.map((entry) => JSON.stringify(entry, lean));
  const lines = (items) => items.map((item) => `\n    ${item}`).join(",");
  return `{
  "format": 1,
  "abi": [${lines(entries)}
  ],
  "reasons": {${lines(reasons)}
  },
  "bytecode": "${artefact.bytecode.object}"
}
`;
}

build();
const compiled = new Map();
for (const [name, artefact] of contracts()) {
  const size = (artefact.deployedBytecode.object.length - 2) / 2;
  const creationSize = (artefact.bytecode.object.length - 2) / 2;
  console.log(`${name}: ${size} of ${CODE_LIMIT} bytes, and ${creationSize} of ${CREATION_CODE_LIMIT} to create it`);
  if (size > CODE_LIMIT || creationSize > CREATION_CODE_LIMIT || artefact.bytecode.object.includes("__$")) {
    console.error(`${name} cannot be deployed: it is too large, or needs a linked library.`);
    process.exitCode = 1;
  }
  compiled.set(`${name}.json`, render(artefact));
}

synchronise(target, compiled, check);
writeMessages(compiled, check);
