// Connects the page's controls to the library, which works in other threads.

import {
  checkAsync, inspectPageAsync, Refused, sanitizeAsync,
} from "../../lib/js/src/index.js";
import type { AsyncOptions, Options, Report } from "../../lib/js/src/index.js";
import { element } from "./dom.js";
import { listenForFiles } from "./files.js";
import { forgetFragment, listenForLinks } from "./links.js";
import { explainDefusing, reportElements, savingElement } from "./report.js";

const MAX_MEBIBYTES = 384;

const status = element("status");

let currentFile: File | undefined;
// Stops the check that is running, when something else is asked for.
let running: AbortController | undefined;

function setStatus(state: "working" | "done" | "failed", text: string): void {
  status.className = state;
  status.textContent = text;
  element("working").hidden = state !== "working";
}

function clearReport(): void {
  running?.abort();
  const save = document.querySelector<HTMLAnchorElement>("#save");
  if (save !== null) URL.revokeObjectURL(save.href);
  element("report").replaceChildren();
}

function refuse(message: string): void {
  currentFile = undefined;
  clearReport();
  forgetFragment();
  setStatus("failed", message);
}

function chosenOptions(): Options {
  const isChecked = (id: string) => element<HTMLInputElement>(id).checked;
  return {
    preset: "documents",
    maxInputSize: `${MAX_MEBIBYTES}M`,
    ico: true,
    format: isChecked("png") ? "png" : "bmp",
    defuse: isChecked("defuse"),
    salvage: isChecked("salvage"),
    spareAlpha: isChecked("spare-alpha"),
  };
}

async function sanitizeOrReport(
  file: File, options: AsyncOptions,
): Promise<{ report: Report; data?: Uint8Array<ArrayBuffer> }> {
  try {
    return await sanitizeAsync(file, options);
  } catch (error) {
    if (error instanceof Refused) return { report: error.report };
    throw error;
  }
}

async function show(file: File): Promise<void> {
  // The library would refuse it too, but its report needs the whole file in memory.
  if (file.size > MAX_MEBIBYTES * 2 ** 20) {
    return refuse(`${file.name} is over-limit: this page reads up to ${MAX_MEBIBYTES} MiB. ` +
      "A larger file needs the command line.");
  }
  currentFile = file;
  clearReport();
  running = new AbortController();
  const { signal } = running;
  setStatus("working", `Checking ${file.name}…`);
  const options = { ...chosenOptions(), name: file.name, signal };
  const isDefused = options.defuse && options.format === "bmp";
  try {
    const { report, data } = await sanitizeOrReport(file, options);
    const [html, undefused] = await Promise.all([
      inspectPageAsync(file, options),
      data && isDefused ? checkAsync(file, { ...options, defuse: false }) : undefined,
    ]);
    signal.throwIfAborted();
    const view = element("report");
    view.replaceChildren(...reportElements(html));
    const card = view.querySelector("header > div") as Element;
    if (data) card.append(savingElement(data, report));
    if (undefused) explainDefusing(card, report, undefused);
    setStatus("done", `${file.name}: ${view.querySelector(".headline")?.textContent}`);
  } catch (error) {
    if (signal.aborted) return;
    refuse(error instanceof DOMException
      ? `${file.name} could not be read. It may have changed or moved, so choose it again.`
      : `${file.name} could not be checked: ${(error as Error).message}`);
  }
}

listenForFiles(async (file) => {
  if (running === undefined) element<HTMLDetailsElement>("verdicts").open = false;
  forgetFragment();
  await show(file);
  document.querySelector("#report header")?.scrollIntoView({ block: "nearest" });
}, refuse);
listenForLinks();
element("options").onchange = () => currentFile && show(currentFile);
