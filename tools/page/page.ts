// Connects the page's controls to the library, which works in other threads.

import {
  checkAsync, inspectPageAsync, Refused, sanitizeAsync,
} from "../../lib/js/src/index.js";
import type { Options, Report } from "../../lib/js/src/index.js";
import { element } from "./dom.js";
import { listenForFiles } from "./files.js";
import { reportElements, savingElement } from "./report.js";

const MAX_MEBIBYTES = 384;

const status = element("status");

let currentFile: File | undefined;
// A result is shown only if nothing else has been asked for since.
let latestRequest = 0;

function setStatus(state: "working" | "done" | "failed", text: string): void {
  status.className = state;
  status.textContent = text;
  element("working").hidden = state !== "working";
}

function clearReport(): number {
  const save = document.querySelector<HTMLAnchorElement>("#save");
  if (save !== null) URL.revokeObjectURL(save.href);
  element("report").replaceChildren();
  return ++latestRequest;
}

function refuse(message: string): void {
  currentFile = undefined;
  clearReport();
  setStatus("failed", message);
}

function chosenOptions(): Options {
  const isChecked = (id: string) => element<HTMLInputElement>(id).checked;
  return {
    preset: "documents",
    maxInputSize: `${MAX_MEBIBYTES}M`,
    ico: true,
    defuse: isChecked("defuse"),
    salvage: isChecked("salvage"),
    spareAlpha: isChecked("spare-alpha"),
  };
}

async function sanitizeOrReport(
  file: File, options: Options,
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
  const request = clearReport();
  const isStale = () => request !== latestRequest;
  setStatus("working", `Checking ${file.name}…`);
  const options = { ...chosenOptions(), name: file.name };
  try {
    const { report, data } = await sanitizeOrReport(file, options);
    if (isStale()) return;
    const [html, undefused] = await Promise.all([
      inspectPageAsync(file, options),
      data && options.defuse ? checkAsync(file, { ...options, defuse: false }) : report,
    ]);
    if (isStale()) return;
    const view = element("report");
    view.replaceChildren(...reportElements(html));
    if (data) view.querySelector("header > div")?.append(savingElement(data, report, undefused));
    setStatus("done", `${file.name}: ${view.querySelector(".headline")?.textContent}`);
  } catch (error) {
    if (isStale()) return;
    refuse(error instanceof DOMException
      ? `${file.name} could not be read. It may have changed or moved, so choose it again.`
      : `${file.name} could not be checked: ${(error as Error).message}`);
  }
}

listenForFiles(async (file) => {
  if (latestRequest === 0) element<HTMLDetailsElement>("verdicts").open = false;
  await show(file);
  document.querySelector("#report header")?.scrollIntoView({ block: "nearest" });
}, refuse);
element("options").onchange = () => currentFile && show(currentFile);
