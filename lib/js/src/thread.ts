// Hides the differences between Node's worker threads and Web Workers.

/** One end of the channel between two threads. */
export interface Port {
  postMessage(message: unknown, transfer: ArrayBuffer[]): void;
}

export interface Thread extends Port {
  terminate(): void;
  /** In Node, whether the thread keeps the process alive. */
  ref?(): void;
  unref?(): void;
}

interface Emitter {
  on<T>(event: string, listener: (value: T) => void): void;
}

interface WorkerThreads {
  Worker: new (script: string, options: { eval: true }) => Thread & Emitter;
  parentPort: Port & Emitter;
}

// With an import, every bundler for browsers would have to be told to skip it.
function nodeWorkerThreads(): WorkerThreads | undefined {
  const { process } = globalThis as {
    process?: { getBuiltinModule?(name: string): WorkerThreads };
  };
  return process?.getBuiltinModule?.("node:worker_threads");
}

/** Runs a script in a new thread. `onFailure` says that the thread is gone. */
export function startThread<Message>(
  script: string, onMessage: (message: Message) => void, onFailure: (error: Error) => void,
): Thread {
  const fail = (cause: string) => onFailure(new Error(`bmpsan's worker failed: ${cause}`));
  const node = nodeWorkerThreads();
  if (node !== undefined) {
    const worker = new node.Worker(script, { eval: true });
    worker.on("message", onMessage);
    worker.on("error", (error) => fail(String(error)));
    worker.on("exit", () => fail("it has ended"));
    return worker;
  }
  if (typeof Worker === "undefined") {
    throw new Error("bmpsan's asynchronous calls need Node 20.16, Node 22.3 or Web Workers");
  }
  const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(url);
  URL.revokeObjectURL(url);
  worker.onmessage = (event) => onMessage(event.data as Message);
  worker.onerror = (event) =>
    fail(event.message || "does the Content Security Policy allow `worker-src blob:`?");
  return worker;
}

/** In a thread that `startThread` made, the port to its maker. */
export function connectToParent<Message>(onMessage: (message: Message) => void): Port {
  const node = nodeWorkerThreads();
  if (node !== undefined) {
    node.parentPort.on("message", onMessage);
    return node.parentPort;
  }
  self.onmessage = (event) => onMessage(event.data as Message);
  return { postMessage: (message, transfer) => self.postMessage(message, { transfer }) };
}
