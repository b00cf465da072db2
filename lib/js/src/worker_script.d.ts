// The build writes worker_script.js. It gives worker.ts, with all that it imports,
// as the text of one script, so that a worker has no file to find or fetch.
export default function workerScript(): string;
