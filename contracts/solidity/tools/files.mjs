import fs from "node:fs";
import path from "node:path";

/**
 * Makes a folder hold exactly the given files, by name and text. With `check` it changes nothing, and fails the
 * process for each file that differs.
 */
export function synchronise(folder, files, check) {
  const present = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  for (const name of new Set([...present, ...files.keys()])) {
    const file = path.join(folder, name);
    if (present.includes(name) && fs.readFileSync(file, "utf8") === files.get(name)) {
      continue;
    }

    if (check) {
      console.error(`${file} does not match the source. Run: node contracts/solidity/tools/export.mjs`);
      process.exitCode = 1;
    } else if (files.has(name)) {
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(file, files.get(name));
    } else {
      fs.rmSync(file);
    }
  }
}
