// `tools/dev test-package npm` runs the tests where the tarball is installed.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const root = process.env.BMPSAN_ROOT;
export const upload = path.join(root, "samples/upload.bmp");
export const overrun = path.join(root, "samples/overrun.bmp");
export const read = (file) => fs.readFileSync(file);

export const program = (...words) => spawnSync(
  path.join(root, "build/release/bin/bmpsan"), words, { maxBuffer: 1 << 28 });
