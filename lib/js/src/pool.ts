// Runs jobs in a few workers, which start on demand and end when they are idle.

import type { Job, JobResult } from "./job.js";
import { startThread } from "./thread.js";
import type { Thread } from "./thread.js";
import type { AbortSignalLike } from "./types.js";
import type { FromWorker } from "./worker.js";
import workerScript from "./worker_script.js";

// As many as Node has for its own asynchronous calls.
const MAX_WORKERS = 4;
// Only the end of a worker is sure to give its memory back.
const MAX_IDLE_MILLISECONDS = 10_000;

/** Gives a copy of a part of the input. */
type Read = (start: number, end: number) => Promise<ArrayBuffer>;

interface Task {
  job: Job;
  read: Read;
  resolve(result: JobResult): void;
  reject(error: unknown): void;
}

const waiting: Task[] = [];
const workers = new Set<PoolWorker>();

export async function runJobInWorker(
  job: Job, read: Read, signal?: AbortSignalLike,
): Promise<JobResult> {
  if (signal?.aborted) throw signal.reason;
  let task: Task;
  const onAbort = () => cancel(task, signal?.reason);
  signal?.addEventListener("abort", onAbort);
  try {
    return await new Promise((resolve, reject) => {
      task = { job, read, resolve, reject };
      waiting.push(task);
      startWaitingTasks();
    });
  } finally {
    signal?.removeEventListener("abort", onAbort);
  }
}

function cancel(task: Task, reason: unknown): void {
  if (waiting.includes(task)) waiting.splice(waiting.indexOf(task), 1);
  task.reject(reason);
  for (const worker of [...workers]) worker.abandon(task);
}

function startWaitingTasks(): void {
  while (waiting.length > 0) {
    const idle = [...workers].find((worker) => worker.isIdle);
    if (idle === undefined && workers.size === MAX_WORKERS) return;
    const task = waiting.shift() as Task;
    try {
      (idle ?? new PoolWorker()).start(task);
    } catch (error) {
      task.reject(error);
    }
  }
}

class PoolWorker {
  readonly #thread: Thread;
  #task: Task | undefined;
  #idleTimer: number | undefined;

  constructor() {
    this.#thread = startThread(
      workerScript(),
      (message: FromWorker) => this.#receive(message),
      (error) => this.#end(error));
    workers.add(this);
  }

  get isIdle(): boolean {
    return this.#task === undefined;
  }

  start(task: Task): void {
    this.#thread.postMessage({ job: task.job }, []);
    this.#task = task;
    this.#thread.ref?.();
    clearTimeout(this.#idleTimer);
  }

  /** WebAssembly cannot be interrupted, so a worker that runs `task` is ended. */
  abandon(task: Task): void {
    if (this.#task === task) this.#end();
  }

  #receive(message: FromWorker): void {
    const task = this.#task;
    if (task === undefined) return;
    if ("read" in message) {
      task.read(...message.read)
        .then((piece) => this.#thread.postMessage({ piece }, [piece]))
        .catch((error: unknown) => this.#end(error));
      return;
    }
    if ("result" in message) task.resolve(message.result);
    else task.reject(rebuildError(message.error));
    this.#rest();
  }

  // Neither an idle worker nor its timer keeps a Node process alive.
  #rest(): void {
    this.#task = undefined;
    this.#thread.unref?.();
    this.#idleTimer = setTimeout(() => this.#end(), MAX_IDLE_MILLISECONDS);
    (this.#idleTimer as { unref?(): void }).unref?.();
    startWaitingTasks();
  }

  #end(error?: unknown): void {
    if (!workers.delete(this)) return;
    this.#thread.terminate();
    this.#task?.reject(error);
    this.#task = undefined;
    startWaitingTasks();
  }
}

// An error loses its class on the way between threads.
function rebuildError({ name, message }: { name: string; message: string }): Error {
  const classes = [TypeError, RangeError, WebAssembly.RuntimeError];
  return new (classes.find((each) => each.name === name) ?? Error)(message);
}
