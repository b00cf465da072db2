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
  // The library marks the options in its own words, and none in a file's text.
  for (const option of body.querySelectorAll(".option")) {
    option.replaceWith(describeOption(option.textContent));
  }
  return [...body.children];
}

// A checkbox has the name of its option as its id.
function describeOption(option: string): string {
  const label = document.querySelector(`#options #${option.slice(2)} + b`);
  return label ? `the “${label.textContent}” checkbox` : `${option} (command line only)`;
}

/** The link that saves the clean file. */
export function savingElement(data: Uint8Array<ArrayBuffer>, report: Report): Element {
  const extension = report.output?.format ?? (report.output?.members ? "ico" : "bmp");
  const type = extension === "ico" ? "image/vnd.microsoft.icon" : `image/${extension}`;
  return create("div", { id: "saving" }, create("a", {
    id: "save",
    href: URL.createObjectURL(new Blob([data], { type })),
    download: `${report.file.replace(/\.[^.]*$/, "")}-clean.${extension}`,
  }, "Save the clean file"));
}

/**
 * Says which of the changes on `card` come from defusing, and what clearing its
 * checkbox would do. `undefused` is the report without `defuse`.
 */
export function explainDefusing(card: Element, { output }: Report, undefused: Report): void {
  const exact = undefused.output;
  const avoidable = [...card.querySelectorAll<HTMLElement>("[data-change]")].filter(
    ({ dataset }) => exact && !exact.changes?.some((change) => change === dataset.change));
  for (const change of avoidable) change.append(", by the “Defuse” checkbox");
  if (exact && avoidable.length === 0 && exact.size === output?.size) return;
  card.append(create("p", { id: "cost", className: "soft" }, exact
    ? `Clear the “Defuse” checkbox to avoid its changes. The clean file then has ${exact.size} bytes.`
    : "Without the “Defuse” checkbox, this file is refused."));
}
