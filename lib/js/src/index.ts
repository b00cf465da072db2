// Checks untrusted BMP files, and rewrites them from the picture alone.

import { WasmInstance } from "./instance.js";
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
  return run("check", source, options, (result) => result.report());
}

/** Gives the canonical file, or throws Refused. */
export function sanitize(source: Source, options: Options = {}): Sanitized {
  const [data, report] = runForBytes("sanitize", "output", source, options);
  return { data, report };
}

/** Gives the pixels that `sanitize` would write, or throws Refused. */
export function decode(source: Source, options: Options = {}): Picture {
  const [rgba, report] = runForBytes("decode", "pixels", source, options);
  const { width = 0, height = 0 } = report.image ?? {};
  return { width, height, rgba, report };
}

/** The report, and where every byte goes. A bad file throws nothing. */
export function inspect(source: Source, options: Options = {}): Inspection {
  return run("inspect", source, options, (result) => result.report() as Inspection);
}

/** What `inspect` gives, as one web page that has no script and loads nothing. */
export function inspectPage(source: Source, options: Options = {}): string {
  return run("inspect", source, options, (result) => result.page());
}

interface CallResult {
  report(): Report;
  page(): string;
  bytes(kind: string): Uint8Array<ArrayBuffer> | undefined;
}

function runForBytes(call: string, kind: string, source: Source, options: Options) {
  const [bytes, report] = run(
    call, source, options, (result) => [result.bytes(kind), result.report()] as const);
  if (bytes === undefined) throw new Refused(report);
  return [bytes, report] as const;
}

function run<T>(
  call: string, source: Source, options: Options, read: (result: CallResult) => T,
): T {
  const bytes = bytesOf(source);
  const { name = "-", ...policy } = options;
  return WasmInstance.use((wasm) => {
    const settings = createOptions(wasm, policy);
    // The library refuses a file that is too large by its size alone, unread.
    const isUnread = bytes.length < 2 ** 32 &&
      wasm.call("bmpsan_wasm_is_too_large", settings, bytes.length) !== 0;
    const data = wasm.copyIn(isUnread ? new Uint8Array() : bytes);
    const label = wasm.copyInText(name);
    const result = wasm.freeLater(
      wasm.call(`bmpsan_${call}`, data, bytes.length, settings),
      "bmpsan_result_free");
    const error = wasm.call("bmpsan_result_error", result);
    if (error !== 0) {
      const isMistake = wasm.call("bmpsan_result_status", result) === 1;
      throw new (isMistake ? TypeError : Error)(wasm.textAt(error));
    }
    const text = (getter: string, ...more: number[]) =>
      wasm.textAt(wasm.freeLater(wasm.call(getter, result, ...more, label)));
    return read({
      report: () => JSON.parse(text("bmpsan_result_json")) as Report,
      page: () => text(
        "bmpsan_result_html", isUnread ? wasm.copyIn(bytes) : data, bytes.length),
      bytes: (kind) => wasm.bytesOf(`bmpsan_result_${kind}`, result),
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

// The library validates each name and value, and a mistake fails the call.
function createOptions(wasm: WasmInstance, policy: Omit<Options, "name">): number {
  const options = wasm.freeLater(
    wasm.call("bmpsan_options_new"), "bmpsan_options_free");
  for (const [key, value] of Object.entries<unknown>(policy)) {
    if (value === undefined) continue;
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    for (const each of [value].flat()) {
      wasm.call("bmpsan_options_set_text", options,
        wasm.copyInText(name), wasm.copyInText(String(each)));
    }
  }
  return options;
}
