// V8's driver; languages.py says what it reads and prints. The argument is an encoding.

import fs from "node:fs";

Error.stackTraceLimit = 0;
const decoder = new TextDecoder(process.argv[2]);
const decode = (hex) => decoder.decode(Buffer.from(hex, "hex"));

// The whole source is parsed before the first statement throws. This takes half the time of
// vm.Script, which decorates each error.
function compiles(source) {
  try {
    globalThis.eval(`throw "compiled";${source}`);
  } catch (thrown) {
    if (thrown instanceof SyntaxError) return false;
    if (thrown === "compiled") return true;
    throw thrown;
  }
}

// "@" is a syntax error in code, and harmless in a string or a comment.
const hasCode = (header, ending) =>
  compiles(header + ending) && !compiles(header + ending.replace("zz", "@"));

// A header ends in zero bytes, so no character reaches from it into an ending.
const question = JSON.parse(fs.readFileSync(0, "utf8"));
const endings = question.endings.map(decode);
for (const header of question.headers.map(decode)) {
  console.log(JSON.stringify([...endings.keys()].filter((at) => hasCode(header, endings[at]))));
}
