// The ways in which a file reaches the page: the chooser, a sample and a drop.

import { element } from "./dom.js";

export function listenForFiles(
  onFile: (file: File) => void, onMistake: (message: string) => void,
): void {
  const chooser = element<HTMLInputElement>("file");
  chooser.onchange = () => {
    const file = chooser.files?.[0];
    // Otherwise choosing the same path again would be no change.
    chooser.value = "";
    if (file !== undefined) onFile(file);
  };

  for (const sample of element("drop").querySelectorAll("button")) {
    sample.onclick = () => {
      const bytes = Uint8Array.from(atob(sample.value), (letter) => letter.charCodeAt(0));
      onFile(new File([bytes], sample.name));
    };
  }

  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = (event) => {
    if (event.relatedTarget === null) document.body.classList.remove("dragging");
  };
  // Dragging the preview a little would otherwise replace the file by it.
  document.ondragstart = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    const items = [...event.dataTransfer?.items ?? []].filter((item) => item.kind === "file");
    const file = items[0]?.getAsFile();
    if (items.some((item) => item.webkitGetAsEntry()?.isDirectory)) {
      onMistake("That is a folder. Drop one file, or check the folder on the command line.");
    } else if (items.length > 1) {
      onMistake(`Those are ${items.length} files. Drop one at a time.`);
    } else if (!file) {
      onMistake("That is not a file. Save the picture first, and then drop it here.");
    } else {
      onFile(file);
    }
  };
}
