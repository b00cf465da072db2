// Holds the package to a list of files with known answers, in the groups that
// tests/acceptance_groups.txt names.
//
//   node acceptance.js FOLDER-WITH-answers.jsonl

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import path from "node:path";

import * as bmpsan from "bmpsan";

import { read, root } from "./support.js";

const folder = process.argv[2];

function optionsOf(words) {
  const options = {};
  words.forEach((word, i) => {
    if (!word.startsWith("--")) return;
    const [flag, given] = word.slice(2).split("=");
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const value = given ?? (words[i + 1]?.startsWith("--") === false ? words[i + 1] : true);
    options[name] = [...options[name] ?? [], value];
  });
  return options;
}

const linesOf = (...names) => read(path.join(...names)).toString().trim().split("\n");
const groups = linesOf(root, "tests/acceptance_groups.txt");
const cases = linesOf(folder, "answers.jsonl")
  .map((line) => JSON.parse(line))
  .filter(({ group }) => groups.includes(group))
  // The package has no JPEG decoder.
  .filter(({ file, args }) => !(file.includes("jpeg") && args.includes("--decode-embedded")));
for (const { file, args, verdict, codes, offset, sha256, near, tolerance } of cases) {
  const bytes = read(path.join(folder, file));
  const report = bmpsan.check(bytes, optionsOf(args));
  const found = new Map(report.diagnostics.map((each) => [each.code, each]));
  const wanted = verdict === "accepted" ? ["valid", "repairable"] : [verdict];
  assert.ok(wanted.includes(report.verdict), file);
  assert.ok(codes.every((code) => found.has(code)), file);
  if (Number.isInteger(offset)) assert.equal(found.get(codes[0]).offset, offset, file);
  if (sha256) {
    const { data } = bmpsan.sanitize(bytes, optionsOf(args));
    assert.ok(createHash("sha256").update(data).digest("hex").startsWith(sha256), file);
  }
  if (near) {
    const { data } = bmpsan.sanitize(bytes, optionsOf(args));
    const wanted = read(path.join(folder, near));
    assert.equal(data.length, wanted.length, file);
    assert.ok(data.every((value, i) => i < 54 || Math.abs(value - wanted[i]) <= tolerance), file);
  }
}
assert.ok(cases.length > 0);
console.log(`${cases.length} cases pass`);
