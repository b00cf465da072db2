import assert from "node:assert/strict";
import test from "node:test";

import { check, decode, sanitize, sanitizeAsync } from "bmpsan";
import sharp from "sharp";

import { picture, read, upload } from "./support.js";

const PNG = { format: "png" };

test("sharp reads a PNG as the exact pixels", async () => {
  // The second is compressed in several parts.
  for (const file of [read(upload), picture(1000, 1000)]) {
    const { data, report } = await sanitizeAsync(file, PNG);
    assert.deepEqual(report, check(file, PNG));
    assert.equal(report.output.format, "png");
    assert.equal(report.output.size, data.length);
    const rgba = await sharp(data).ensureAlpha().raw().toBuffer();
    assert.ok(rgba.equals(decode(file).rgba));
  }
});

test("an unknown format is a mistake", () => {
  assert.throws(() => sanitize(read(upload), { format: "gif" }), /bmp and png/);
});
