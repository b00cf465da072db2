// Makes Windows icons. Each picture is a square of one colour.

import sharp from "sharp";

/** An opaque picture of 24 or 32 bits, whose side is a multiple of 4. */
export function bitmapMember(side, bits, [red, green, blue]) {
  const header = Buffer.alloc(40);
  [40, side, 2 * side, 1 | (bits << 16)].forEach((value, i) => header.writeUInt32LE(value, 4 * i));
  const pixel = Buffer.of(blue, green, red, 255).subarray(0, bits / 8);
  const mask = Buffer.alloc(4 * Math.ceil(side / 32) * side);
  return { side, bytes: Buffer.concat([header, Buffer.alloc(side * side * pixel.length, pixel), mask]) };
}

export async function pngMember(side) {
  const create = { width: side, height: side, channels: 4, background: "teal" };
  return { side, bytes: await sharp({ create }).png().toBuffer() };
}

export function icon(members) {
  const directory = Buffer.alloc(6 + 16 * members.length);
  directory.writeUInt16LE(1, 2);
  directory.writeUInt16LE(members.length, 4);
  let offset = directory.length;
  members.forEach(({ side, bytes }, index) => {
    const entry = directory.subarray(6 + 16 * index);
    entry.fill(side, 0, 2);
    entry.writeUInt32LE(bytes.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += bytes.length;
  });
  return Buffer.concat([directory, ...members.map(({ bytes }) => bytes)]);
}
