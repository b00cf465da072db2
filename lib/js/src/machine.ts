// One instance of the library, which has nothing but its memory and random bits.

import base64 from "./wasm.js";

type Pointer = number;
type Call = (...numbers: number[]) => number;

// Memory never shrinks, so an instance that has grown past this is dropped.
const MOST_KEPT = 256 << 20;

let module: WebAssembly.Module | undefined;
let idle: Machine | undefined;

export class Machine {
  readonly #exports: Record<string, Call>;
  readonly #memory: WebAssembly.Memory;
  #releases: (() => void)[] = [];

  /** After a trap or any other exception, the next call gets a new instance. */
  static use<T>(work: (machine: Machine) => T): T {
    const machine = idle ?? new Machine();
    idle = undefined;
    const result = work(machine);
    for (const release of machine.#releases.splice(0)) release();
    if (machine.#memory.buffer.byteLength <= MOST_KEPT) idle = machine;
    return result;
  }

  private constructor() {
    module ??= new WebAssembly.Module(
      Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)),
    );
    const given: Record<string, Call> = {
      // At its start Abseil asks whether it can have stack traces.
      emscripten_asm_const_int: () => 0,
      emscripten_notify_memory_growth: () => 0,
      random_get: (at = 0, size = 0) => {
        crypto.getRandomValues(this.view(at >>> 0, size));
        return 0;
      },
    };
    const imports: Record<string, Record<string, Call>> = {};
    for (const each of WebAssembly.Module.imports(module)) {
      (imports[each.module] ??= {})[each.name] =
        given[each.name] ??
        (() => {
          throw new WebAssembly.RuntimeError(`bmpsan called ${each.name}`);
        });
    }
    const { exports } = new WebAssembly.Instance(module, imports);
    this.#exports = exports as Record<string, Call>;
    this.#memory = exports.memory as WebAssembly.Memory;
    this.call("_initialize");
  }

  /** Calls a function of c_api.h. */
  call(name: string, ...numbers: number[]): number {
    return this.#exports[name](...numbers) >>> 0;
  }

  /** Has `free` called on it when the work is done. */
  own(pointer: Pointer, free = "free"): Pointer {
    if (pointer === 0) throw new RangeError("bmpsan is out of memory");
    this.#releases.push(() => this.call(free, pointer));
    return pointer;
  }

  /** Valid until the next call. */
  view(at: Pointer, size?: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#memory.buffer, at, size);
  }

  put(bytes: Uint8Array): Pointer {
    if (bytes.length >= 2 ** 32 - 1) this.own(0);
    const at = this.own(this.call("malloc", bytes.length + 1));
    this.view(at, bytes.length).set(bytes);
    return at;
  }

  putText(text: string): Pointer {
    return this.put(new TextEncoder().encode(text.replaceAll("\0", "\uFFFD") + "\0"));
  }

  textAt(at: Pointer): string {
    const rest = this.view(at);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  /** A copy of the bytes that `getter` finds in `result`, if there are any. */
  bytesOf(getter: string, result: Pointer): Uint8Array<ArrayBuffer> | undefined {
    const size = this.put(new Uint8Array(4));
    const at = this.call(getter, result, size);
    if (at === 0) return undefined;
    const length = new DataView(this.#memory.buffer).getUint32(size, true);
    return this.view(at, length).slice();
  }
}
