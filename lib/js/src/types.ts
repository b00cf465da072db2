/** The program's options, in camel case. A size may have a suffix, as "40M". */
export interface Options {
  // BEGIN options, made by `tools/dev generate manuals`
  /** documents or upload: a safe setting for a service. */
  preset?: "documents" | "upload";
  /** Warnings reject. */
  strict?: boolean;
  /** Repair the errors that have a salvage. */
  salvage?: boolean;
  /** Reject on this code; repeatable. */
  deny?: readonly string[];
  /** Accept or salvage this code; repeatable. */
  allow?: readonly string[];
  /** Take away the bytes that scripts and archives need. */
  defuse?: boolean;
  /** Under --defuse, stay at 4 or 8 bits where it is safe. */
  keepIndexed?: boolean;
  /** Keep every pixel's palette index. */
  keepPalette?: boolean;
  /** Write indexed pictures as 24-bit too. */
  direct?: boolean;
  /** Draw the lowest bit of every colour at random. */
  scrub?: boolean;
  /** Read the fourth byte of 32-bit BI_RGB as alpha. */
  spareAlpha?: boolean;
  /** The input is a packed DIB, with no file header. */
  dib?: boolean;
  /** Also accept a Windows icon, and write it as one. */
  ico?: boolean;
  /** Take picture N (from 0) of an array or an icon. */
  member?: number;
  /** Bytes of input. */
  maxInputSize?: number | string;
  /** Width or height. */
  maxSide?: number | string;
  /** Width times height. */
  maxPixels?: number | string;
  /** Decoded size over input size, past 16M. */
  maxExpansion?: number | string;
  /** Pictures in a bitmap array or an icon. */
  maxMembers?: number | string;
  /** Bytes of output. */
  maxOutputSize?: number | string;
  // END
  /** What the report calls the file; "-" by default. */
  name?: string;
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
  /** The canonical file. */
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
