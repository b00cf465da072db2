// Makes the npm package and the page from the WebAssembly module.
//
//   node pack_js.js MODULE FOLDER VERSION

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

import { buildSync } from "esbuild";

const [wasm, folder, version] = process.argv.slice(2);
const root = path.resolve(import.meta.dirname, "../../..");
const compiled = path.join(folder, "compiled");
const library = path.join(compiled, "lib/js/src");

const read = (name, encoding = "utf8") => fs.readFileSync(path.resolve(root, name), encoding);
const write = (directory, name, text) => fs.writeFileSync(path.join(directory, name), text);
const run = (...command) => execFileSync(command[0], command.slice(1), {
  cwd: root, stdio: ["ignore", "inherit", "inherit"],
});
const bundle = (entry, options) => buildSync({
  entryPoints: [entry], absWorkingDir: library, bundle: true, write: false, ...options,
}).outputFiles[0].text;

// The page is compiled too, so that it imports the very files that are packed.
function compile() {
  run("npx", "tsc", "--noEmit", "false", "--declaration", "--rootDir", ".", "--outDir", compiled);
  const base64 = read(wasm, "base64");
  write(library, "wasm.js", `export default "${base64}";\n`);
  // The worker's script shares the one copy of the module.
  const pieces = bundle("worker.js", { format: "iife" }).split(base64);
  write(library, "worker_script.js", `import base64 from "./wasm.js";
export default () => ${JSON.stringify(pieces)}.join(base64);\n`);
}

function packLibrary() {
  const stage = path.join(folder, "package");
  fs.cpSync(library, stage, { recursive: true });

  const commonJs = path.join(stage, "commonjs");
  fs.mkdirSync(commonJs);
  write(commonJs, "package.json", '{ "type": "commonjs" }\n');
  write(commonJs, "index.js", bundle("index.js", { format: "cjs", platform: "node" }));
  for (const name of ["index.d.ts", "types.d.ts"]) {
    fs.copyFileSync(path.join(library, name), path.join(commonJs, name));
  }
  // In Node, `import` and `require` share one `Refused` and one pool of workers.
  write(stage, "node.js", 'export * from "./commonjs/index.js";\n');

  write(stage, "package.json", JSON.stringify(
    { ...JSON.parse(read("lib/js/package.json")), version }, null, 2));
  write(stage, "README.md", read("docs/javascript.md"));
  run("npm", "pack", "--silent", "--pack-destination", folder, stage);
}

// The page is passed on as one file, so it carries the licences of what it holds.
function licencesAsComment() {
  const top = path.join(folder, "package/licences");
  const texts = fs.readdirSync(top).sort().flatMap((name) =>
    fs.readdirSync(path.join(top, name)).sort().map((file) =>
      `${name}/${file}:\n\n${read(path.join(top, name, file))}`));
  return `<!--\n${texts.join("\n\n").replace(/--!?>/g, "-- >")}-->\n`;
}

async function packPage() {
  const { inspectPage, sanitize } = await import(pathToFileURL(path.join(library, "index.js")));
  const script = bundle(path.join(compiled, "tools/page/page.js"), { format: "esm", minify: true });
  const parts = {
    SCRIPT: script,
    SCRIPT_HASH: `sha256-${createHash("sha256").update(script).digest("base64")}`,
    REPORT_STYLE: inspectPage(new Uint8Array()).match(/<style>(.*?)<\/style>/s)[1],
    CLEAN: Buffer.from(sanitize(read("samples/upload.bmp", null)).data).toString("base64"),
    UPLOAD: read("samples/upload.bmp", "base64"),
    OVERRUN: read("samples/overrun.bmp", "base64"),
  };
  write(folder, "bmpsan.html",
    read("tools/page/index.html").replace(/@([A-Z_]+)@/g, (_, name) => parts[name]) +
    licencesAsComment());
}

compile();
packLibrary();
await packPage();
