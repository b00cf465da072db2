import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { Worker } from "node:worker_threads";

import * as bmpsan from "bmpsan";

import { node, overrun, picture, read, root, upload } from "./support.js";

const CALLS = ["check", "sanitize", "decode", "inspect", "inspectPage"];

async function outcome(call, ...words) {
  try {
    return await call(...words);
  } catch (error) {
    return [error.constructor, error.message, error.report];
  }
}

test("many calls at once each give what the synchronous call gives", async (t) => {
  const messages = t.mock.method(Worker.prototype, "postMessage");
  const folder = path.join(root, "seeds/bmp/faults");
  const files = fs.readdirSync(folder).map((name) => path.join(folder, name));
  await Promise.all([upload, overrun, ...files].flatMap((name) => CALLS.map(async (call) => {
    const words = [read(name), { preset: "documents", name }];
    assert.deepEqual(
      await outcome(bmpsan[`${call}Async`], ...words), await outcome(bmpsan[call], ...words));
  })));
  assert.equal(new Set(messages.mock.calls.map((call) => call.this)).size, 4);
});

test("a file of several pieces arrives whole, and the caller keeps its bytes", async () => {
  const file = picture(1000, 900);
  const options = { allow: ["payload-in-output"] };
  const expected = bmpsan.sanitize(file, options);
  const view = new Uint8Array([7, ...file]).subarray(1);
  for (const source of [file, view, view.slice().buffer, new Blob([file]), new File([file], "a")]) {
    assert.deepEqual(await bmpsan.sanitizeAsync(source, options), expected);
  }
  assert.ok(file.equals(picture(1000, 900)) && file.equals(view));
  assert.equal((await bmpsan.checkAsync(new Blob([]))).verdict, "rejected");
});

test("the caller's thread parses nothing, and an idle worker lets the process end", () => {
  assert.equal(node("-e", `
    delete WebAssembly.Instance;
    require("bmpsan").checkAsync(require("fs").readFileSync(process.argv[1]))
      .then(({ verdict }) => console.log(verdict));
    process.on("beforeExit", () => console.log("the end"));
    // Were the process still alive after the worker's idle time, this would fail it.
    require("worker_threads").Worker.prototype.terminate = () => process.exit(1);
  `, upload), "repairable\nthe end\n");
});

test("an input that is too large is not sent to the worker", async (t) => {
  const messages = t.mock.method(Worker.prototype, "postMessage");
  const gibibyte = new Uint8Array(2 ** 30);
  const options = { preset: "documents" };
  for (const call of ["check", "sanitize", "decode", "inspect"]) {
    assert.deepEqual(await outcome(bmpsan[`${call}Async`], gibibyte, options),
      await outcome(bmpsan[call], gibibyte, options));
  }
  assert.deepEqual(messages.mock.calls.map((call) => Object.keys(call.arguments[0])[0]),
    ["job", "job", "job", "job"]);
});

test("a mistake rejects the promise with a TypeError", async () => {
  await assert.rejects(bmpsan.checkAsync("upload.bmp"), TypeError);
  for (const mistake of [{ stric: true }, { maxSide: () => 1 }, { name: 1 }]) {
    await assert.rejects(bmpsan.checkAsync(read(upload), mistake), TypeError);
  }
});

test("the options are those at the time of the call", async () => {
  const options = { deny: ["trailing-data"] };
  const reports = Array.from({ length: 6 }, () => bmpsan.checkAsync(read(upload), options));
  options.deny.pop();
  for (const report of await Promise.all(reports)) assert.equal(report.verdict, "rejected");
});

test("input that cannot be read fails one call", async () => {
  const bytes = new Uint8Array(read(upload));
  const detached = bmpsan.checkAsync(bytes);
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  await assert.rejects(detached, /detached/);

  const short = Object.defineProperty(new Blob(["BM"]), "size", { value: 3 });
  await assert.rejects(bmpsan.checkAsync(short), /shrank/);
  assert.equal((await bmpsan.checkAsync(read(upload))).verdict, "repairable");
});

test("a worker that dies fails its own call, and not those that wait", async (t) => {
  t.mock.method(Worker.prototype, "postMessage", Worker.prototype.terminate, { times: 4 });
  const results = await Promise.allSettled(
    Array.from({ length: 6 }, () => bmpsan.checkAsync(read(upload))));
  assert.deepEqual(results.map(({ value, reason }) => value?.verdict ?? reason.message), [
    ...Array(4).fill("bmpsan's worker failed: it has ended"), "repairable", "repairable"]);
});

test("an aborted call is rejected, and its worker is ended or never started", async (t) => {
  const ends = t.mock.method(Worker.prototype, "terminate");
  const controllers = Array.from({ length: 5 }, () => new AbortController());
  const calls = controllers.map(({ signal }) => bmpsan.checkAsync(read(upload), { signal }));
  controllers[4].abort("waiting");
  controllers[0].abort("running");
  calls.push(bmpsan.checkAsync(read(upload), { signal: AbortSignal.abort("before") }));
  const results = await Promise.allSettled(calls);
  assert.deepEqual(results.map(({ value, reason }) => value?.verdict ?? reason),
    ["running", ...Array(3).fill("repairable"), "waiting", "before"]);
  controllers[1].abort();
  assert.equal(ends.mock.callCount(), 1);
});

test("an idle worker is ended, and the next call starts another", async (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const ends = t.mock.method(Worker.prototype, "terminate");
  await bmpsan.checkAsync(read(upload));
  t.mock.timers.tick(10_000);
  assert.equal(ends.mock.callCount(), 1);
  assert.equal((await bmpsan.checkAsync(read(upload))).verdict, "repairable");
});
