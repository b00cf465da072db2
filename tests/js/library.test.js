import assert from "node:assert/strict";
import path from "node:path";
import test from "node:test";

import * as bmpsan from "bmpsan";

import { overrun, program, read, root, temporaryFolder, upload } from "./support.js";

const seeds = path.join(root, "seeds/bmp");

function outcome(bytes, options) {
  try {
    const { data, report } = bmpsan.sanitize(bytes, options);
    return [report, Buffer.from(data)];
  } catch (error) {
    assert.ok(error instanceof bmpsan.Refused, error);
    return [error.report, undefined];
  }
}

for (const [options, flags] of [
  [{}, ""],
  [{ preset: "upload", ico: true }, "--preset upload --ico"],
  [{ salvage: true, spareAlpha: true, allow: ["payload-in-output"] },
    "--salvage --spare-alpha --allow payload-in-output"],
  [{ strict: true, dib: true, direct: true, member: 0, maxSide: "1K", deny: [] },
    "--strict --dib --direct --member 0 --max-side 1K"],
]) {
  test(`gives what the program gives: ${flags}`, (t) => {
    const out = temporaryFolder(t);
    const lines = program("sanitize", "--json", "--out-dir", out, seeds,
      ...flags.split(" ").filter(Boolean)).stdout.toString().trim().split("\n");
    assert.ok(lines.length > 100);
    for (const report of lines.map((line) => JSON.parse(line))) {
      const named = { ...options, name: report.file };
      const clean = path.join(out, path.relative(seeds, report.file));
      assert.deepEqual(outcome(read(report.file), named),
        [report, report.output && read(clean)]);
      assert.deepEqual(bmpsan.check(read(report.file), named), report);
    }
  });
}

test("decodes a PNG inside a BMP on request, and says that it has no JPEG decoder", () => {
  const png = path.join(seeds, "codecs/png_alpha.bmp");
  assert.throws(() => bmpsan.sanitize(read(png)), /--decode-embedded reads it/);
  assert.deepEqual(Buffer.from(bmpsan.sanitize(read(png), { decodeEmbedded: true }).data),
    program("sanitize", "--decode-embedded", png, "-").stdout);
  const jpeg = read(path.join(seeds, "codecs/jpeg_baseline.bmp"));
  assert.throws(() => bmpsan.sanitize(jpeg, { decodeEmbedded: true }), /only the native builds/);
});

test("applies a profile unless that is turned off", () => {
  const tagged = read(path.join(seeds, "codecs/profile_on_a_palette.bmp"));
  assert.ok(bmpsan.check(tagged).output.changes.includes("colours-converted"));
  assert.throws(() => bmpsan.sanitize(tagged, { applyProfile: false }), /profile-not-applied/);
});

test("inspects as the program does", () => {
  const printed = (flag) => program("inspect", flag, overrun).stdout.toString();
  const options = { name: overrun };
  assert.deepEqual(bmpsan.inspect(read(overrun), options), JSON.parse(printed("--json")));
  assert.equal(bmpsan.inspectPage(read(overrun), options), printed("--html"));
});

test("decodes the pixels of the clean file", () => {
  const file = path.join(seeds, "forms/alpha_in_the_last_row_alone.bmp");
  const { width, height, rgba } = bmpsan.decode(read(file));
  const rows = program("sanitize", file, "-").stdout.subarray(138);
  assert.deepEqual(rgba, Uint8Array.from(rows, (_, i) => {
    const row = height - 1 - Math.floor(i / 4 / width);
    return rows[row * 4 * width + ((i % (4 * width)) ^ (i % 2 ? 0 : 2))];
  }));
  assert.throws(() => bmpsan.decode(read(overrun)), /rejected: .*overrun/);
});

test("takes any view of bytes, and names a mistake", () => {
  const padded = new Uint8Array([7, ...read(upload), 7]);
  const inner = padded.subarray(1, -1);
  for (const source of [inner, new DataView(padded.buffer, 1, inner.length),
    inner.slice().buffer]) {
    assert.deepEqual(bmpsan.check(source), bmpsan.check(read(upload)));
  }
  assert.equal(bmpsan.check(new Uint8Array()).verdict, "rejected");
  assert.throws(() => bmpsan.check("upload.bmp"), TypeError);
  for (const mistake of [{ stric: true }, { deny: ["trailing"] }, { maxSide: -1 },
    { strict: null }, { sandbox: false }]) {
    assert.throws(() => bmpsan.check(inner, mistake), TypeError);
  }
});

test("scrubs with new bits each time", () => {
  const scrubbed = () => bmpsan.sanitize(read(upload), { scrub: true }).data;
  assert.notDeepEqual(scrubbed(), scrubbed());
});

test("a picture that does not fit fails one call", () => {
  const vast = Buffer.from(read(path.join(seeds, "forms/h40_8bit_rle8.bmp")));
  vast.writeInt32LE(16400, 18);
  vast.writeInt32LE(32767, 22);
  const options = { salvage: true, direct: true, maxPixels: "1G", maxExpansion: "1G" };
  assert.throws(() => bmpsan.decode(vast, options), /does not fit in memory/);
  assert.equal(bmpsan.check(read(upload)).verdict, "repairable");
});

test("an input that is too large is refused without a copy", (t) => {
  const gibibyte = new Uint8Array(2 ** 30);
  const copies = t.mock.method(Uint8Array.prototype, "set");
  const options = { preset: "upload" };
  const report = bmpsan.check(gibibyte, options);
  assert.deepEqual([report.verdict, report.size], ["over-limit", 2 ** 30]);
  assert.deepEqual(bmpsan.inspect(gibibyte, options).diagnostics, report.diagnostics);
  for (const call of [bmpsan.sanitize, bmpsan.decode]) {
    assert.throws(() => call(gibibyte, options), /limit-input-size/);
  }
  const lengths = copies.mock.calls.map((call) => call.arguments[0].length);
  assert.ok(lengths.length > 0 && Math.max(...lengths) < 100);
});

test("at the limit on its size and past it, a file has the program's page", () => {
  for (const maxInputSize of [read(upload).length, read(upload).length - 1]) {
    assert.equal(
      bmpsan.inspectPage(read(upload), { maxInputSize, name: upload }),
      program("inspect", "--html", `--max-input-size=${maxInputSize}`, upload)
        .stdout.toString());
  }
});

test("a trap fails one call, and the next gets a fresh instance", (t) => {
  const expected = bmpsan.check(read(upload));
  // No input is known to trap. In the middle of a call, run a module that only does that.
  const unreachable = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(
    "0061736d01000000010401600000030201000705010166" + "00000a05010300000b", "hex")));
  t.mock.method(crypto, "getRandomValues", unreachable.exports.f);
  const instances = t.mock.method(WebAssembly, "Instance");
  assert.throws(() => bmpsan.sanitize(read(upload), { scrub: true }), WebAssembly.RuntimeError);
  assert.deepEqual(bmpsan.check(read(upload)), expected);
  assert.deepEqual(bmpsan.check(read(upload)), expected);
  assert.equal(instances.mock.callCount(), 1);
});

test("isBmp tells a BMP from other files by its first bytes", () => {
  const icon = read(path.join(seeds, "forms/ico_canonical.bmp"));
  for (const file of [upload, overrun]) {
    assert.equal(bmpsan.isBmp(read(file)), true);
    assert.equal(bmpsan.isBmp(read(file).subarray(0, 256)), true);
  }
  for (const text of ["", "BM", "BMW,Munich,1916\nAudi,Ingolstadt,1909\n", "%PDF-1.7"]) {
    assert.equal(bmpsan.isBmp(Buffer.from(text), { icons: true }), false);
  }
  assert.deepEqual([bmpsan.isBmp(icon), bmpsan.isBmp(icon, { icons: true })], [false, true]);
  assert.throws(() => bmpsan.isBmp("upload.bmp"), TypeError);
  for (const mistake of [{ ico: true }, { icons: "no" }]) {
    assert.throws(() => bmpsan.isBmp(icon, mistake), TypeError);
  }
});
