import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { decode } from "bmpsan";
import sharp from "sharp";

import { overrun, program, read, root, temporaryFolder, upload } from "./support.js";

async function serve(t, ...words) {
  const server = spawn(process.execPath, [...words, "0"], { stdio: ["ignore", "pipe", "inherit"] });
  t.after(() => server.kill());
  return String(await once(server.stdout, "data")).trim();
}

test("to_webp.js answers an upload with WebP", async (t) => {
  const url = await serve(t, "to_webp.js");
  const post = (file) => fetch(url, { method: "POST", body: read(file) });

  const webp = sharp(await (await post(upload)).arrayBuffer());
  assert.equal((await webp.metadata()).format, "webp");
  assert.deepEqual(await webp.ensureAlpha().raw().toBuffer(),
    Buffer.from(decode(read(upload), { preset: "documents" }).rgba));
  const refusal = await post(overrun);
  assert.equal(refusal.status, 422);
  assert.equal((await refusal.json()).verdict, "rejected");
});

test("express_upload.js stores clean BMPs, and other files as they came", async (t) => {
  const store = temporaryFolder(t);
  const url = await serve(t, "express_upload.js", store);
  const post = (bytes, field = "file") => {
    const body = new FormData();
    body.set(field, new Blob([bytes], { type: "image/png" }), "a.png");
    return fetch(`${url}upload`, { method: "POST", body });
  };
  const stored = async (bytes) => read(path.join(store, (await (await post(bytes)).json()).id));

  assert.deepEqual(await stored(read(upload)),
    program("sanitize", "--preset", "documents", upload, "-").stdout);
  const icon = path.join(root, "seeds/bmp/forms/ico_canonical.bmp");
  assert.deepEqual(await stored(Buffer.concat([read(icon), Buffer.from("<?php echo 42; ?>")])),
    program("sanitize", "--ico", icon, "-").stdout);
  const table = Buffer.from("BMW,Munich,1916\nAudi,Ingolstadt,1909\n");
  assert.deepEqual(await stored(table), table);

  const wide = read(upload);
  wide.writeInt32LE(1 << 20, 18);
  assert.equal((await post(wide)).status, 413);
  assert.equal((await post(read(overrun))).status, 422);
  assert.equal((await post(table, "other")).status, 400);
  assert.equal((await fetch(`${url}upload`, { method: "POST" })).status, 400);
  assert.equal(fs.readdirSync(store).length, 3);
});
