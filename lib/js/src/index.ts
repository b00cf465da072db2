// Checks untrusted BMP files, and rewrites them from the picture alone.

import { Machine } from "./machine.js";
import type {
  Inspection, Options, Picture, Report, Sanitized, Source,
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

/** Says what is wrong with a file. A bad file throws nothing. */
export function check(source: Source, options: Options = {}): Report {
  return run("check", source, options, (done) => done.report());
}

/** Gives the canonical file, or throws Refused. */
export function sanitize(source: Source, options: Options = {}): Sanitized {
  const [data, report] = make("sanitize", "output", source, options);
  return { data, report };
}

/** Gives the pixels that `sanitize` would write, or throws Refused. */
export function decode(source: Source, options: Options = {}): Picture {
  const [rgba, report] = make("decode", "pixels", source, options);
  const { width = 0, height = 0 } = report.image ?? {};
  return { width, height, rgba, report };
}

/** The report, and where every byte goes. A bad file throws nothing. */
export function inspect(source: Source, options: Options = {}): Inspection {
  return run("inspect", source, options, (done) => done.report() as Inspection);
}

/** The same as one web page, which has no script and asks for nothing. */
export function inspectPage(source: Source, options: Options = {}): string {
  return run("inspect", source, options, (done) => done.page());
}

interface Done {
  report(): Report;
  page(): string;
  bytes(kind: string): Uint8Array<ArrayBuffer> | undefined;
}

function make(call: string, kind: string, source: Source, options: Options) {
  const [bytes, report] = run(
    call, source, options, (done) => [done.bytes(kind), done.report()] as const);
  if (bytes === undefined) throw new Refused(report);
  return [bytes, report] as const;
}

function run<T>(
  call: string, source: Source, options: Options, read: (done: Done) => T,
): T {
  const bytes = bytesOf(source);
  const { name = "-", ...policy } = options;
  return Machine.use((machine) => {
    const file = [machine.put(bytes), bytes.length];
    const label = machine.putText(name);
    const result = machine.own(
      machine.call(`bmpsan_${call}`, ...file, optionsIn(machine, policy)),
      "bmpsan_result_free");
    const error = machine.call("bmpsan_result_error", result);
    if (error !== 0) {
      const isMistake = machine.call("bmpsan_result_status", result) === 1;
      throw new (isMistake ? TypeError : Error)(machine.textAt(error));
    }
    const text = (getter: string, ...more: number[]) =>
      machine.textAt(machine.own(machine.call(getter, result, ...more, label)));
    return read({
      report: () => JSON.parse(text("bmpsan_result_json")) as Report,
      page: () => text("bmpsan_result_html", ...file),
      bytes: (kind) => machine.bytesOf(`bmpsan_result_${kind}`, result),
    });
  });
}

function bytesOf(source: Source): Uint8Array {
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  throw new TypeError("expected the bytes of a file, such as a Uint8Array");
}

// The library judges each name and value; a mistake then fails the call.
function optionsIn(machine: Machine, policy: Omit<Options, "name">): number {
  const options = machine.own(
    machine.call("bmpsan_options_new"), "bmpsan_options_free");
  for (const [key, value] of Object.entries<unknown>(policy)) {
    if (value === undefined) continue;
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    for (const each of [value].flat()) {
      machine.call("bmpsan_options_set_text", options,
        machine.putText(name), machine.putText(String(each)));
    }
  }
  return options;
}
