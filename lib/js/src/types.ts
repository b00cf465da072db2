/** The program's options, in camel case. A size may have a suffix, as "40M". */
export interface Options {
  // BEGIN options, made by `tools/dev generate manuals`
  /** Use the limits for a service: documents or upload. */
  preset?: "documents" | "upload";
  /** Reject a file that has any warning. */
  strict?: boolean;
  /** Repair errors where possible, and accept the file. */
  salvage?: boolean;
  /** Reject a file that has this code; repeatable. */
  deny?: readonly string[];
  /** Accept a file despite this code; repeatable. */
  allow?: readonly string[];
  /** Write bmp, or png, which is exact and cannot run. */
  format?: "bmp" | "png";
  /** Keep the output from running; =false gives exact pixels. */
  defuse?: boolean;
  /** Keep a palette if safe; =false gives 24 or 32 bits. */
  keepIndexed?: boolean;
  /** Keep the palette and every pixel's index unchanged. */
  keepPalette?: boolean;
  /** Write 24 bits per pixel instead of using a palette. */
  direct?: boolean;
  /** Randomize the lowest bit of every colour value. */
  scrub?: boolean;
  /** Declare the fourth byte of 32-bit pixels as alpha. */
  spareAlpha?: boolean;
  /** Read a packed DIB: a BMP without its file header. */
  dib?: boolean;
  /** Also accept Windows icons, and write them as icons. */
  ico?: boolean;
  /** Take only picture N (from 0) of an array or an icon. */
  member?: number;
  /** Also decode a JPEG or PNG inside a BMP. */
  decodeEmbedded?: boolean;
  /** Apply an ICC profile; =false refuses the file. */
  applyProfile?: boolean;
  /** Refuse an input of more than N bytes. */
  maxInputSize?: number | string;
  /** Refuse a width or height of more than N pixels. */
  maxSide?: number | string;
  /** Refuse a picture of more than N pixels. */
  maxPixels?: number | string;
  /** Refuse a file that expands more than N times. */
  maxExpansion?: number | string;
  /** Refuse an array or icon of more than N pictures. */
  maxMembers?: number | string;
  /** Refuse to write more than N bytes. */
  maxOutputSize?: number | string;
  // END
  /** What the report calls the file; "-" by default. */
  name?: string;
}

/** An AbortSignal. It is spelt out so that these types need no others. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface AsyncOptions extends Options {
  /** Stops the work, and rejects the promise with the signal's reason. */
  signal?: AbortSignalLike;
}

/** A file's bytes. A Buffer is one too. */
export type Source = ArrayBufferView | ArrayBuffer;

/** A Blob or a File. It is spelt out so that these types need no others. */
export interface BlobLike {
  readonly size: number;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

/** What the asynchronous calls take. */
export type AsyncSource = Source | BlobLike;

/** `Uint8Array<ArrayBuffer>`, in a form that TypeScript before 5.7 can read too. */
type Bytes = ReturnType<Uint8Array["slice"]>;

export type Verdict =
  "valid" | "repairable" | "salvaged" | "rejected" | "over-limit";

/** A picture as it is stored. */
export interface Image {
  container: string;
  header_size: number;
  width: number;
  height: number;
  bits_per_pixel: number;
  compression: string;
  top_down: boolean;
}

/** One code, at the first place where it applies. */
export interface Diagnostic {
  code: string;
  severity: "note" | "warning" | "error";
  offset: number;
  length: number;
  field?: string;
  found?: number;
  expected?: number;
  count: number;
  message: string;
  /** "rejected" if this refuses the file, else what is done about it. */
  action: string;
}

/** The program's JSON report. */
export interface Report {
  schema: 1;
  file: string;
  size: number;
  verdict: Verdict;
  canonical: boolean;
  image?: Image;
  members?: Image[];
  member?: number;
  diagnostics: Diagnostic[];
  /** The first 16 signatures that were found, with their offsets in the input. */
  payloads?: { kind: string; offset: number }[];
  /** Present just if the file is accepted. */
  output?: {
    /** Absent for a BMP or an icon. */
    format?: "png";
    size: number;
    bits_per_pixel: number;
    members?: number[];
    /** What was done that no diagnostic reports, such as "depth-raised". */
    changes?: string[];
  };
}

/** One header field, or a whole part that has no fields. */
export interface Range {
  offset: number;
  length: number;
  part: string;
  member?: number;
  name: string;
  value?: number;
  meaning?: string;
}

export interface Inspection extends Report {
  /** In order, and every byte of the file lies in exactly one. */
  ranges: Range[];
}

export interface Sanitized {
  /** The canonical file, or the PNG. */
  data: Bytes;
  report: Report;
}

export interface Picture {
  width: number;
  height: number;
  /** Red, green, blue and straight alpha, top row first, with no padding. */
  rgba: Bytes;
  report: Report;
}
