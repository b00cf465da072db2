// Links inside a report add one entry to the history, so that Back returns to
// where the reader began. That entry means nothing to another file's report.

import { element } from "./dom.js";

// Whether the fragment in the address belongs to the file that is shown.
let isFragmentCurrent = false;
// Going back takes a moment, and a second step would leave the page.
let isGoingBack = false;

function leaveOldFragment(): void {
  if (location.hash === "" || isFragmentCurrent || isGoingBack) return;
  isGoingBack = true;
  history.back();
}

/** Call this when the report is no longer of the same file. */
export function forgetFragment(): void {
  isFragmentCurrent = false;
  leaveOldFragment();
}

export function listenForLinks(): void {
  // The page opens with no report, and maybe with no entry to go back to.
  history.replaceState(null, "", location.href.split("#")[0]);
  element("report").onclick = (event) => {
    const link = (event.target as Element).closest<HTMLAnchorElement>('a[href^="#"]');
    if (link === null) return;
    isFragmentCurrent = true;
    if (location.hash === "") return;
    event.preventDefault();
    location.replace(link.href);
  };
  // Forward can still reach an old entry.
  window.onhashchange = () => {
    isGoingBack = false;
    leaveOldFragment();
  };
}
