// Checks untrusted BMP files, and rewrites them from the picture alone.

import { bytesOf, isBlob } from "./input.js";
import { WasmInstance } from "./instance.js";
import { makeJob, runJob } from "./job.js";
import type { Call, JobResult } from "./job.js";
import { runJobInWorker } from "./pool.js";
import type {
  AsyncOptions, AsyncSource, Inspection, Options, Picture, Report, Sanitized, Source,
} from "./types.js";

export type * from "./types.js";

/** The file is rejected or over a limit; `report` says which, and why. */
export class Refused extends Error {
  override name = "Refused";

  constructor(readonly report: Report) {
    const reasons = report.diagnostics
      .filter((each) => each.action === "rejected")
      .map((each) => `${each.message} [${each.code}]`);
    super(`${report.verdict}: ${reasons.join("; ")}`);
  }
}

// All that bmpsan_is_bmp looks at.
const SNIFF_BYTES = 256;

/**
 * Whether a common decoder might open this as a BMP, however broken it is. The
 * first 256 bytes are enough. With `icons`, a Windows icon counts too.
 */
export function isBmp(source: Source, options: { icons?: boolean } = {}): boolean {
  // A mistake that was ignored would let icons pass unchecked.
  const { icons = false, ...others } = options;
  if (typeof icons !== "boolean" || Object.keys(others).length > 0) {
    throw new TypeError("the only option of isBmp is `icons`, which is true or false");
  }
  const start = bytesOf(source).subarray(0, SNIFF_BYTES);
  return WasmInstance.use((wasm) =>
    wasm.call("bmpsan_is_bmp", wasm.copyIn(start), start.length, Number(icons)) !== 0);
}

/** Says what is wrong with a file. A bad file throws nothing. */
export function check(source: Source, options: Options = {}): Report {
  return run("check", source, options).report;
}

/** Gives the canonical file, or throws Refused. */
export function sanitize(source: Source, options: Options = {}): Sanitized {
  return toSanitized(run("sanitize", source, options));
}

/** Gives the pixels that `sanitize` would write, or throws Refused. */
export function decode(source: Source, options: Options = {}): Picture {
  return toPicture(run("decode", source, options));
}

/** The report, and where every byte goes. A bad file throws nothing. */
export function inspect(source: Source, options: Options = {}): Inspection {
  return run("inspect", source, options).report as Inspection;
}

/** What `inspect` gives, as one web page that has no script and loads nothing. */
export function inspectPage(source: Source, options: Options = {}): string {
  return run("inspectPage", source, options).page as string;
}

/** `check` in another thread. Leave the bytes unchanged until the promise settles. */
export async function checkAsync(
  source: AsyncSource, options: AsyncOptions = {},
): Promise<Report> {
  return (await runAsync("check", source, options)).report;
}

/** `sanitize` in another thread. Leave the bytes unchanged until the promise settles. */
export async function sanitizeAsync(
  source: AsyncSource, options: AsyncOptions = {},
): Promise<Sanitized> {
  return toSanitized(await runAsync("sanitize", source, options));
}

/** `decode` in another thread. Leave the bytes unchanged until the promise settles. */
export async function decodeAsync(
  source: AsyncSource, options: AsyncOptions = {},
): Promise<Picture> {
  return toPicture(await runAsync("decode", source, options));
}

/** `inspect` in another thread. Leave the bytes unchanged until the promise settles. */
export async function inspectAsync(
  source: AsyncSource, options: AsyncOptions = {},
): Promise<Inspection> {
  return (await runAsync("inspect", source, options)).report as Inspection;
}

/** `inspectPage` in another thread. Leave the bytes unchanged until the promise settles. */
export async function inspectPageAsync(
  source: AsyncSource, options: AsyncOptions = {},
): Promise<string> {
  return (await runAsync("inspectPage", source, options)).page as string;
}

function run(call: Call, source: Source, options: Options): JobResult {
  const bytes = bytesOf(source);
  return runJob(makeJob(call, bytes.length, options), bytes);
}

function runAsync(
  call: Call, source: AsyncSource, { signal, ...options }: AsyncOptions,
): Promise<JobResult> {
  if (isBlob(source)) {
    return runJobInWorker(
      makeJob(call, source.size, options),
      (start, end) => source.slice(start, end).arrayBuffer(),
      signal);
  }
  const bytes = bytesOf(source);
  return runJobInWorker(
    makeJob(call, bytes.length, options),
    async (start, end) => bytes.slice(start, end).buffer,
    signal);
}

function toSanitized({ report, bytes }: JobResult): Sanitized {
  if (bytes === undefined) throw new Refused(report);
  return { data: bytes, report };
}

function toPicture({ report, bytes }: JobResult): Picture {
  if (bytes === undefined) throw new Refused(report);
  const { width = 0, height = 0 } = report.image ?? {};
  return { width, height, rgba: bytes, report };
}
