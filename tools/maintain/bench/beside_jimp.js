// Times the npm package beside bmp-js and Jimp, and prints a Markdown table.

import bmp from "bmp-js";
import * as bmpsan from "bmpsan";
import { Jimp } from "jimp";

const [width, height] = [1920, 1080];

// Shading with grain, as a photograph has.
function picture(bits) {
  const start = bits === 8 ? 54 + 1024 : 54;
  const file = Buffer.alloc(start + (width * height * bits) / 8);
  file.write("BM");
  [file.length, 0, start, 40, width, height, 1 | (bits << 16)].forEach(
    (value, i) => file.writeUInt32LE(value, 2 + 4 * i));
  for (let i = 54; i < file.length; i++) {
    const isSpare = bits !== 24 && (bits === 32 || i < start) && (i - 54) % 4 === 3;
    file[i] = isSpare ? 0 : 125 + 100 * Math.sin(i / 900) + ((i * i) % 7);
  }
  return file;
}

async function milliseconds(work) {
  let least = Infinity;
  for (let run = 0; run < 15; run++) {
    const start = performance.now();
    await work();
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

console.log("| 1920x1080, in ms | bmpsan | bmp-js | Jimp | best peer / bmpsan |");
console.log("|---|---:|---:|---:|---:|");
for (const bits of [24, 32, 8]) {
  const file = picture(bits);
  for (const [title, contenders] of Object.entries({
    decode: [() => bmpsan.decode(file), () => bmp.decode(file), () => Jimp.read(file)],
    sanitize: [() => bmpsan.sanitize(file), () => bmp.encode(bmp.decode(file)),
      async () => (await Jimp.read(file)).getBuffer("image/bmp")],
  })) {
    const times = [];
    for (const work of contenders) times.push(await milliseconds(work));
    const cells = [...times, Math.min(times[1], times[2]) / times[0]];
    console.log(`| ${title}, ${bits}-bit | ${cells.map((n) => n.toFixed(1)).join(" | ")} |`);
  }
}
