// The ways in which a program can load the package.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import test from "node:test";

import * as bmpsan from "bmpsan";

import { launchChromium, POLICY, titleAfter, userScript } from "./browser.js";
import { node, read, root, upload } from "./support.js";
import { compileUser } from "./types.js";

const { buildSync } = createRequire(path.join(root, "package.json"))("esbuild");

test("has types, and no dependency", () => {
  const manifest = JSON.parse(read("node_modules/bmpsan/package.json"));
  assert.equal(manifest.dependencies, undefined);
  compileUser(path.join(root, "node_modules/typescript"), "node16", "node16");
});

test("require gives the very functions and class that import gives", () => {
  const required = createRequire(import.meta.url)("bmpsan");
  assert.ok("Refused" in required);
  for (const [name, value] of Object.entries(required)) assert.equal(bmpsan[name], value);
});

test("require works where Node cannot require an ES module", () => {
  const flags = process.features.require_module ? ["--no-experimental-require-module"] : [];
  assert.equal(node(...flags, "-p", 'require("bmpsan").check(Buffer.of()).verdict'), "rejected\n");
});

test("esbuild bundles it for Node", () => {
  const contents = `import { checkAsync } from "bmpsan";
    checkAsync(Buffer.of(${[...read(upload)]})).then(({ verdict }) => console.log(verdict));`;
  for (const [format, outfile] of [["esm", "bundle.mjs"], ["cjs", "bundle.cjs"]]) {
    buildSync({ stdin: { contents, resolveDir: "." }, bundle: true, platform: "node", format, outfile });
    assert.equal(node(outfile), "repairable\n");
  }
});

test("in a browser", async (t) => {
  const browser = await launchChromium();
  t.after(() => browser.close());
  fs.writeFileSync("unbundled.js", userScript("/node_modules/bmpsan/index.js"));

  await t.test("it runs as it is, and bundled by esbuild", async () => {
    const { warnings } = buildSync({
      stdin: { contents: userScript("bmpsan"), resolveDir: "." },
      bundle: true, minify: true, outfile: "bundled.js",
    });
    assert.deepEqual(warnings, []);
    for (const script of ["unbundled.js", "bundled.js"]) {
      assert.equal(await titleAfter(browser, script), "repairable | repairable");
    }
  });

  await t.test("an error names what the security policy lacks", async () => {
    const without = (part) => titleAfter(browser, "unbundled.js", POLICY.replace(part, ""));
    assert.match(await without("'wasm-unsafe-eval'"), /^CompileError.*unsafe-eval.*\|.*unsafe-eval/);
    assert.match(await without("worker-src blob:"), /^repairable \| .*worker-src blob:/);
  });
});
