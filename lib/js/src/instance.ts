// One WebAssembly instance of the C interface. It can reach nothing but its own
// memory and a source of random bits.

import base64 from "./wasm.js";

type Pointer = number;
type Call = (...numbers: number[]) => number;

// Memory never shrinks, so an instance that has grown past this is dropped.
const MAX_KEPT_MEMORY = 256 << 20;

let module: WebAssembly.Module | undefined;
let idle: WasmInstance | undefined;

function compile(): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  // `Uint8Array.from` is several times slower, and the first call waits for this.
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

export class WasmInstance {
  readonly #exports: Record<string, Call>;
  readonly #memory: WebAssembly.Memory;
  #releases: (() => void)[] = [];

  /** After a trap or any other exception, the next call gets a new instance. */
  static use<T>(work: (wasm: WasmInstance) => T): T {
    const wasm = idle ?? new WasmInstance();
    idle = undefined;
    const result = work(wasm);
    for (const release of wasm.#releases.splice(0)) release();
    if (wasm.#memory.buffer.byteLength <= MAX_KEPT_MEMORY) idle = wasm;
    return result;
  }

  private constructor() {
    module ??= compile();
    const provided: Record<string, Call> = {
      // At its start Abseil asks whether it can have stack traces.
      emscripten_asm_const_int: () => 0,
      emscripten_notify_memory_growth: () => 0,
      // Little CMS dates each profile that it makes. For the module it is always 1970.
      clock_time_get: (...[, , at = 0]) => {
        this.view(at >>> 0, 8).fill(0);
        return 0;
      },
      random_get: (at = 0, size = 0) => {
        crypto.getRandomValues(this.view(at >>> 0, size));
        return 0;
      },
    };
    const imports: Record<string, Record<string, Call>> = {};
    for (const each of WebAssembly.Module.imports(module)) {
      (imports[each.module] ??= {})[each.name] =
        provided[each.name] ??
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

  /** Calls `free` on the pointer when `use` ends. Null means out of memory. */
  freeLater(pointer: Pointer, free = "free"): Pointer {
    if (pointer === 0) throw new RangeError("bmpsan is out of memory");
    this.#releases.push(() => this.call(free, pointer));
    return pointer;
  }

  /** The view is valid until the next call, which may grow the memory. */
  view(at: Pointer, size?: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#memory.buffer, at, size);
  }

  copyIn(bytes: Uint8Array): Pointer {
    const at = this.freeLater(this.call("malloc", bytes.length + 1));
    this.view(at, bytes.length).set(bytes);
    return at;
  }

  copyInText(text: string): Pointer {
    const terminated = text.replaceAll("\0", "\uFFFD") + "\0";
    return this.copyIn(new TextEncoder().encode(terminated));
  }

  textAt(at: Pointer): string {
    const rest = this.view(at);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  /** A copy of the bytes that `getter` finds in `result`, if there are any. */
  bytesOf(getter: string, result: Pointer): Uint8Array<ArrayBuffer> | undefined {
    const size = this.copyIn(new Uint8Array(4));
    const at = this.call(getter, result, size);
    if (at === 0) return undefined;
    const length = new DataView(this.#memory.buffer).getUint32(size, true);
    return this.view(at, length).slice();
  }
}
