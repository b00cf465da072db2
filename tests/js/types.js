// Compiles a user's TypeScript against the installed package.

import fs from "node:fs";

import { node } from "./support.js";

const USER = `
  import { decode, isBmp, Refused, sanitizeAsync, type Report } from "bmpsan";
  export const width: number = decode(new Uint8Array(), { maxPixels: "1M" }).width;
  export const routed: boolean = isBmp(new ArrayBuffer(0), { icons: true });
  export const why = (error: Refused): Report => error.report;
  export const clean = async (file: File) => new Blob([(await sanitizeAsync(file)).data]);
  // @ts-expect-error
  decode(new Uint8Array(), { maxPixel: 1 });
  // @ts-expect-error
  export const text: string = decode(new Uint8Array()).rgba;`;

/** As an ES module and as CommonJS. `typescript` is the folder of a compiler. */
export function compileUser(typescript, module, resolution) {
  const folder = fs.mkdtempSync("types-");
  const files = [`${folder}/user.mts`, `${folder}/user.cts`];
  for (const file of files) fs.writeFileSync(file, USER);
  fs.writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({
    compilerOptions: {
      strict: true, noEmit: true, skipDefaultLibCheck: true, types: [], target: "es2020",
      module, moduleResolution: resolution,
    },
  }));
  node(`${typescript}/bin/tsc`, "--project", folder);
}
