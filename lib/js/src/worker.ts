// What runs in a worker. It is given a job, asks for the input piece by piece,
// and answers with the result.

import { needsInput, runJob } from "./job.js";
import type { Job, JobResult } from "./job.js";
import { connectToParent } from "./thread.js";

export type ToWorker = { job: Job } | { piece: ArrayBuffer };

export type FromWorker =
  | { read: [start: number, end: number] }
  | { result: JobResult }
  | { error: { name: string; message: string } };

// The caller's thread copies each piece, and serves other events in between.
const PIECE_BYTES = 1 << 20;

let onPiece: (piece: ArrayBuffer) => void;

const parent = connectToParent((message: ToWorker) => {
  if ("job" in message) void answer(message.job);
  else onPiece(message.piece);
});

function send(message: FromWorker, transfer: ArrayBuffer[] = []): void {
  parent.postMessage(message, transfer);
}

async function answer(job: Job): Promise<void> {
  try {
    const result = runJob(job, needsInput(job) ? await readInput(job.size) : new Uint8Array());
    send({ result }, result.bytes ? [result.bytes.buffer] : []);
  } catch (error) {
    const { name, message } = error as Error;
    send({ error: { name, message } });
  }
}

async function readInput(size: number): Promise<Uint8Array> {
  const input = new Uint8Array(size);
  for (let start = 0; start < size; start += PIECE_BYTES) {
    const end = Math.min(start + PIECE_BYTES, size);
    const piece = await new Promise<ArrayBuffer>((resolve) => {
      onPiece = resolve;
      send({ read: [start, end] });
    });
    if (piece.byteLength !== end - start) throw new Error("the input shrank while it was read");
    input.set(new Uint8Array(piece), start);
  }
  return input;
}
