// Makes the npm package and the page from the WebAssembly module.
//
//   node pack_js.js MODULE FOLDER VERSION

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

import { buildSync } from "esbuild";

const [wasm, folder, version] = process.argv.slice(2);
const root = path.resolve(import.meta.dirname, "../../..");
const stage = path.join(folder, "package");
const read = (name) => fs.readFileSync(path.join(root, name), "utf8");
const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);
const run = (...command) => execFileSync(command[0], command.slice(1), {
  cwd: root, stdio: ["ignore", "inherit", "inherit"],
});

// The page is compiled too, so that it imports the very files that are packed.
const compiled = path.join(folder, "compiled");
const library = path.join(compiled, "lib/js/src");
run("npx", "tsc", "--noEmit", "false", "--declaration", "--rootDir", ".",
  "--outDir", compiled);
fs.writeFileSync(path.join(library, "wasm.js"),
  `export default "${fs.readFileSync(wasm, "base64")}";\n`);

fs.cpSync(library, stage, { recursive: true });
write("package/package.json", JSON.stringify(
  { ...JSON.parse(read("lib/js/package.json")), version }, null, 2));
write("package/README.md", read("docs/javascript.md"));
run("npm", "pack", "--silent", "--pack-destination", folder, stage);

const script = buildSync({
  entryPoints: [path.join(compiled, "tools/page/page.js")],
  bundle: true, format: "esm", minify: true, write: false,
}).outputFiles[0].text;
const hash = createHash("sha256").update(script).digest("base64");
write("bmpsan.html", read("tools/page/index.html")
  .replace("@SCRIPT_HASH@", `sha256-${hash}`)
  .replace("@SCRIPT@", () => script));
