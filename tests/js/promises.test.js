// What was written against release 1.1.0, the first with this package, still works.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";

import { root } from "./support.js";

const RELEASE = "2c359d6d354de3f4e4eb0a5523dc94a4beaa52b5";
const FILES = ["tests/js/library.test.js", "tests/js/support.js", "examples/node/to_webp.js"];

test("the tests and the example of release 1.1.0 pass", (t) => {
  const folder = "release-1.1.0";
  fs.mkdirSync(folder);
  fs.symlinkSync("../node_modules", `${folder}/node_modules`);
  for (const file of FILES) {
    const shown = spawnSync("git", ["show", `${RELEASE}:${file}`], { cwd: root });
    if (shown.status !== 0 && !process.env.CI) return t.skip("this copy has no history");
    assert.equal(shown.status, 0, String(shown.stderr));
    fs.writeFileSync(`${folder}/${file.split("/").at(-1)}`, shown.stdout);
  }
  const { status, stdout } = spawnSync(process.execPath, ["--test-reporter=tap", "library.test.js"], {
    cwd: folder, encoding: "utf8", env: { ...process.env, NODE_TEST_CONTEXT: undefined },
  });
  assert.equal(status, 0, stdout);
  assert.match(stdout, /^# pass [1-9]\d+$/m);
});
