// An Express service that stores uploads. A BMP or an icon is stored only as its
// clean copy, and any other file as it came. Other requests are served meanwhile.
//
//   node express_upload.js FOLDER 8080
//   curl -F file=@upload.bmp http://127.0.0.1:8080/upload

import { randomUUID } from "node:crypto";
import { writeFile } from "node:fs/promises";
import path from "node:path";

import { isBmp, Refused, sanitizeAsync } from "bmpsan";
import express from "express";
import multer from "multer";

const [folder, port = 8080] = process.argv.slice(2);
const form = multer({ limits: { fileSize: 128 << 20, files: 1, fields: 0 } });
const policy = { preset: "documents", ico: true };
const app = express();

app.post("/upload", form.single("file"), async (request, response) => {
  if (request.file === undefined) {
    return response.status(400).json({ error: 'the form has no file named "file"' });
  }
  // The content decides, because the sender chooses the name and the type.
  const { buffer } = request.file;
  const clean = isBmp(buffer, { icons: true }) ? await sanitizeAsync(buffer, policy) : undefined;
  const id = randomUUID();
  await writeFile(path.join(folder, id), clean?.data ?? buffer);
  response.status(201).json({ id, verdict: clean?.report.verdict });
});

app.get("/health", (request, response) => response.send("ok"));

app.use((error, request, response, next) => {
  if (error instanceof Refused) {
    response.status(error.report.verdict === "over-limit" ? 413 : 422).json(error.report);
  } else if (error instanceof multer.MulterError) {
    response.status(error.code === "LIMIT_FILE_SIZE" ? 413 : 400).json({ error: error.message });
  } else {
    next(error);
  }
});

const server = app.listen(Number(port), "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`http://127.0.0.1:${server.address().port}/`);
});
