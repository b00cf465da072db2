// `tools/dev test-package npm` runs the tests where the tarball is installed.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const root = process.env.BMPSAN_ROOT;
export const upload = path.join(root, "samples/upload.bmp");
export const overrun = path.join(root, "samples/overrun.bmp");
export const read = (file) => fs.readFileSync(file);

export const program = (...words) => spawnSync(
  path.join(root, "build/release/bin/bmpsan"), words, { maxBuffer: 1 << 28 });

/** A 24-bit picture whose bytes differ from place to place. The width is a multiple of 4. */
export function picture(width, height) {
  const file = Buffer.alloc(54 + width * height * 3);
  file.write("BM");
  [file.length, 0, 54, 40, width, height, 1 | (24 << 16)].forEach(
    (value, i) => file.writeUInt32LE(value, 2 + 4 * i));
  return file.fill(Uint8Array.from({ length: 251 }, (_, i) => i), 54);
}

/** A folder that lasts as long as the test. */
export function temporaryFolder(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "bmpsan-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs Node in the folder of the tests, and gives what it printed. It must succeed. */
export function node(...words) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath, words, { encoding: "utf8", timeout: 120_000 });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}
