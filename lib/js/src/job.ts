// One call of the library. A job and its result are plain data, so the same code
// runs it in the caller's thread or in a worker.

import { WasmInstance } from "./instance.js";
import type { Options, Report } from "./types.js";

const C_FUNCTIONS = {
  check: "bmpsan_check",
  sanitize: "bmpsan_sanitize",
  decode: "bmpsan_decode",
  inspect: "bmpsan_inspect",
  inspectPage: "bmpsan_inspect",
};

export type Call = keyof typeof C_FUNCTIONS;

export interface Job {
  call: Call;
  /** Of the input, in bytes. */
  size: number;
  name: string;
  /** As the program spells them, such as ["max-pixels", "40M"]. */
  options: [name: string, value: string][];
}

export interface JobResult {
  report: Report;
  /** The clean file or the pixels, if they were asked for and the file is accepted. */
  bytes?: Uint8Array<ArrayBuffer>;
  page?: string;
}

export function makeJob(call: Call, size: number, { name = "-", ...policy }: Options): Job {
  if (size >= 2 ** 32 - 1) throw new RangeError("bmpsan is out of memory");
  const options: Job["options"] = [];
  for (const [key, value] of Object.entries<unknown>(policy)) {
    if (value === undefined) continue;
    const option = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    for (const each of [value].flat()) options.push([option, String(each)]);
  }
  return { call, size, name, options };
}

/** False if the library will refuse the file by its size alone, unread. */
export function needsInput(job: Job): boolean {
  return WasmInstance.use((wasm) => readsInput(wasm, job, createOptions(wasm, job)));
}

/** `input` may be empty where `needsInput` is false. */
export function runJob(job: Job, input: Uint8Array): JobResult {
  return WasmInstance.use((wasm) => {
    const options = createOptions(wasm, job);
    const data = wasm.copyIn(readsInput(wasm, job, options) ? input : new Uint8Array());
    const name = wasm.copyInText(job.name);
    const result = wasm.freeLater(
      wasm.call(C_FUNCTIONS[job.call], data, job.size, options), "bmpsan_result_free");
    const error = wasm.call("bmpsan_result_error", result);
    if (error !== 0) {
      const isMistake = wasm.call("bmpsan_result_status", result) === 1;
      throw new (isMistake ? TypeError : Error)(wasm.textAt(error));
    }
    const text = (getter: string, ...more: number[]) =>
      wasm.textAt(wasm.freeLater(wasm.call(getter, result, ...more, name)));
    const report = JSON.parse(text("bmpsan_result_json")) as Report;
    switch (job.call) {
      case "sanitize":
        return { report, bytes: wasm.bytesOf("bmpsan_result_output", result) };
      case "decode":
        return { report, bytes: wasm.bytesOf("bmpsan_result_pixels", result) };
      case "inspectPage":
        return { report, page: text("bmpsan_result_html", data, job.size) };
      default:
        return { report };
    }
  });
}

// The page shows the bytes around each diagnostic, even that of a limit.
function readsInput(wasm: WasmInstance, job: Job, options: number): boolean {
  return job.call === "inspectPage" ||
    wasm.call("bmpsan_wasm_is_too_large", options, job.size) === 0;
}

// The library validates each name and value, and a mistake fails the call.
function createOptions(wasm: WasmInstance, job: Job): number {
  const options = wasm.freeLater(wasm.call("bmpsan_options_new"), "bmpsan_options_free");
  for (const [name, value] of job.options) {
    wasm.call("bmpsan_options_set_text", options, wasm.copyInText(name), wasm.copyInText(value));
    if (name === "format" && value === "png") wasm.call("bmpsan_options_png", options);
  }
  wasm.call("bmpsan_wasm_add_parsers", options);
  return options;
}
