// Tells apart the forms in which a caller can give a file. None of these tests
// is `instanceof`, which fails for a value from another realm, as under Jest.

import type { AsyncSource, BlobLike, Source } from "./types.js";

/** A view of the same memory. */
export function bytesOf(source: Source): Uint8Array {
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (tagOf(source) === "[object ArrayBuffer]") return new Uint8Array(source);
  throw new TypeError("expected the bytes of a file, such as a Uint8Array");
}

export function isBlob(source: AsyncSource): source is BlobLike {
  return ["[object Blob]", "[object File]"].includes(tagOf(source));
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}
