// Takes an upload through bmpsan into sharp, which reads no BMP, and answers
// with WebP.
//
// The WebP is outside bmpsan's guarantee. bmpsan only decodes here, and an
// attacker can choose pixels that another encoder compresses into a script. To
// store or serve a file that cannot run, use bmpsan's own PNG instead:
//
//   const { data } = await sanitizeAsync(upload, { format: "png" });
//
//   node to_webp.js 8080
//   curl --data-binary @upload.bmp -o upload.webp http://127.0.0.1:8080/

import { createServer } from "node:http";

import { decodeAsync, Refused } from "bmpsan";
import sharp from "sharp";

const MOST_BYTES = 32 << 20;

async function toWebp(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    if (size <= MOST_BYTES) chunks.push(chunk);
    size += chunk.length;
  }
  const { width, height, rgba } = await decodeAsync(Buffer.concat(chunks), {
    preset: "documents", maxInputSize: MOST_BYTES, maxSide: 16383,
  });
  return sharp(rgba, { raw: { width, height, channels: 4 } })
    .webp({ lossless: true }).toBuffer();
}

const server = createServer(async (request, response) => {
  try {
    const webp = await toWebp(request);
    response.writeHead(200, { "Content-Type": "image/webp" }).end(webp);
  } catch (error) {
    const refused = error instanceof Refused;
    response.writeHead(refused ? 422 : 500, { "Content-Type": "application/json" })
      .end(JSON.stringify(refused ? error.report : { error: error.message }));
  }
}).listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}/`);
});
