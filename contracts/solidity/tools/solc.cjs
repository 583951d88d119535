#!/usr/bin/env node
// Lets Forge use solc-js as if it were the native compiler.
const fs = require("node:fs");

if (process.argv.includes("--version")) {
  const { version } = require("solc/package.json");
  console.log(`solc, the solidity compiler commandline interface\nVersion: ${version}+commit.00000000`);
} else {
  process.stdout.write(require("solc").compile(fs.readFileSync(0, "utf8")));
}
