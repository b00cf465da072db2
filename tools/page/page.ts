import { inspectPage, Refused, sanitize } from "../../lib/js/src/index.js";
import type { Options } from "../../lib/js/src/index.js";

const element = <T extends HTMLElement>(id: string) =>
  document.getElementById(id) as T;
const chooser = element<HTMLInputElement>("file");
const form = element<HTMLFormElement>("options");
const save = element<HTMLAnchorElement>("save");
const frame = element<HTMLIFrameElement>("report");
const failure = element("failure");

let current: File | undefined;

function offerCleanFile(bytes: ArrayBuffer, options: Options): void {
  try {
    const { data, report } = sanitize(bytes, options);
    const [type, extension] = report.output?.members
      ? ["image/vnd.microsoft.icon", "ico"]
      : ["image/bmp", "bmp"];
    save.href = URL.createObjectURL(new Blob([data], { type }));
    save.download = `${report.file.replace(/\.[^.]*$/, "")}-clean.${extension}`;
    save.hidden = false;
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
  }
}

async function show(file: File | undefined): Promise<void> {
  if (file === undefined) return;
  current = file;
  URL.revokeObjectURL(save.href);
  save.hidden = true;
  failure.textContent = "";
  try {
    const bytes = await file.arrayBuffer();
    if (file !== current) return;
    const checked = new FormData(form);
    const options: Options = {
      name: file.name,
      ico: true,
      preset: "documents",
      defuse: checked.has("defuse"),
      salvage: checked.has("salvage"),
    };
    // A frame's links would otherwise lead to the address of this page.
    frame.srcdoc = inspectPage(bytes, options).replaceAll(
      /(<a [^<>]*href=")#/g, "$1about:srcdoc#");
    frame.hidden = false;
    offerCleanFile(bytes, options);
  } catch (error) {
    frame.hidden = true;
    failure.textContent = `The file could not be judged: ${String(error)}`;
  }
}

chooser.onchange = () => show(chooser.files?.[0]);
form.onchange = () => show(current);
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = (event) => {
  if (event.relatedTarget === null) document.body.classList.remove("dragging");
};
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  return show(event.dataTransfer?.files[0]);
};
