// Measures how long a 50 MB file keeps Node's event loop from other work, and
// prints a Markdown table.

import { setTimeout as sleep } from "node:timers/promises";

import { sanitize, sanitizeAsync } from "bmpsan";

const RUNS = 15;
const [width, height] = [4800, 3500];

function photograph() {
  const file = Buffer.alloc(54 + width * height * 3);
  file.write("BM");
  [file.length, 0, 54, 40, width, height, 1 | (24 << 16)].forEach(
    (value, i) => file.writeUInt32LE(value, 2 + 4 * i));
  for (let i = 54; i < file.length; i++) file[i] = 125 + 100 * Math.sin(i / 900) + (i % 7);
  return file;
}

// The stall is the longest gap between the ticks of a timer that is due every millisecond.
async function measure(work) {
  const start = performance.now();
  let lastTick = start;
  let stall = 0;
  const timer = setInterval(() => {
    stall = Math.max(stall, performance.now() - lastTick);
    lastTick = performance.now();
  }, 1);
  await work();
  const duration = performance.now() - start;
  await sleep(5);
  clearInterval(timer);
  return { stall, duration };
}

// What the machine's other load adds to every row.
const idle = () => sleep(200);

const file = photograph();
console.log("| 50 MB, in ms | median stall | longest stall | median duration |");
console.log("|---|---:|---:|---:|");
for (const call of [sanitize, sanitizeAsync, idle]) {
  const runs = [];
  while (runs.length < RUNS) runs.push(await measure(() => call(file, { preset: "documents" })));
  const sorted = (key) => runs.map((run) => run[key]).sort((a, b) => a - b);
  const cells = [sorted("stall")[RUNS >> 1], sorted("stall").at(-1), sorted("duration")[RUNS >> 1]];
  console.log(`| ${call.name} | ${cells.map((n) => n.toFixed(0)).join(" | ")} |`);
}
