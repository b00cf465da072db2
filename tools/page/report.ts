// Fits the report of `inspect --html` into the page.

import type { Report } from "../../lib/js/src/index.js";
import { create } from "./dom.js";

/** The report's body, with advice that suits the page. */
export function reportElements(html: string): Element[] {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  // The library escapes a file's text, and the page's security policy forbids
  // scripts and requests. No policy forbids leaving the page, so this does.
  if (body.querySelector('meta, [*|href]:not([href^="#"])') !== null) {
    throw new Error("its report leads away from this page");
  }
  const walker = document.createTreeWalker(body, NodeFilter.SHOW_TEXT);
  const texts: Text[] = [];
  while (walker.nextNode()) texts.push(walker.currentNode as Text);
  for (const text of texts) {
    // The file's name and its bytes are shown as they are.
    if (text.parentElement?.closest("h1, pre")) continue;
    text.data = text.data.replace(/(?<=^|\s)--[a-z]+(-[a-z]+)*/g, describeFlag);
  }
  return [...body.children];
}

// A checkbox has the name of its flag as its id.
function describeFlag(flag: string): string {
  const label = document.querySelector(`#options #${flag.slice(2)} + b`);
  return label ? `the “${label.textContent}” checkbox` : `${flag} (command line only)`;
}

/** The link that saves the clean file. `undefused` is the report without `defuse`. */
export function savingElement(
  data: Uint8Array<ArrayBuffer>, report: Report, undefused: Report,
): Element {
  const [type, extension] = report.output?.members
    ? ["image/vnd.microsoft.icon", "ico"]
    : ["image/bmp", "bmp"];
  const link = create("a", {
    id: "save",
    href: URL.createObjectURL(new Blob([data], { type })),
    download: `${report.file.replace(/\.[^.]*$/, "")}-clean.${extension}`,
  }, "Save the clean file");
  const cost = describeDefusing(report, undefused);
  return create("div", { id: "saving" },
    link, ...cost ? [create("p", { id: "cost", className: "soft" }, cost)] : []);
}

function describeDefusing({ output }: Report, { output: undefused }: Report): string {
  if (output === undefined) return "";
  const bytes = (count: number) => count.toLocaleString("en");
  const onlyDefused = (change: string) =>
    output.changes?.includes(change) && !undefused?.changes?.includes(change);
  const effects = [
    onlyDefused("colours-moved") && "moves some colours by 1",
    onlyDefused("resolution-dropped") && "drops the resolution",
    undefused && output.size > undefused.size &&
      `takes the clean file from ${bytes(undefused.size)} to ${bytes(output.size)} bytes`,
  ].filter((effect) => typeof effect === "string");
  if (effects.length === 0) return "";
  return `The “Defuse” checkbox ${new Intl.ListFormat("en").format(effects)}. ` + (undefused
    ? "Clear it to avoid that."
    : "Without it, this file is refused.");
}
