// What every stored thing says about itself.
import { z } from "zod";
import { InputError } from "../input/error.js";
import { digest } from "./checksum.js";
import { VERSION } from "./version.js";

/** Of what is stored. */
export const FORMAT_VERSION = 1;
/** Of the JSON that commands print. */
export const SCHEMA_VERSION = 1;

const stampSchema = z.looseObject({ kind: z.string(), formatVersion: z.int().positive(), settings: z.unknown() });

export type Stamp = z.output<typeof stampSchema>;

/** A stored thing that is absent or cannot be trusted, and so may be made again. */
export class UnusableError extends InputError {}

/** A stored thing that is certainly tailnest's, and fails its own checksum. */
export class DamagedError extends UnusableError {}

export function whyUnopened(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  return code === "ENOENT" || code === "ENOTDIR" ? "does not exist" : `cannot be read (${code})`;
}

/** Adds a checksum to a document for a JSON file. It covers the values, so layout and line endings may change. */
export function sealed<Document extends object>(document: Document): Document & { readonly checksum: string } {
  return { ...document, checksum: digest(JSON.stringify(document)) };
}

/** True of a document with no checksum too, as releases before 0.2.0 wrote none. */
export function isIntact({ checksum, ...document }: Record<string, unknown>): boolean {
  return checksum === undefined || checksum === sealed(document).checksum;
}

export function makeStamp(kind: string, settings: unknown): Stamp {
  return { kind, formatVersion: FORMAT_VERSION, version: VERSION, settings };
}

export function readStamp(path: string, json: string | undefined, kind: string | null): Stamp {
  let document: Record<string, unknown>;
  let stamp: Stamp;
  try {
    document = JSON.parse(json ?? "");
    stamp = stampSchema.parse(document);
  } catch {
    throw new UnusableError(`${path} is damaged, or was not written by tailnest.`);
  }
  if (stamp.formatVersion > FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${stamp.formatVersion}, but this tailnest reads up to ${FORMAT_VERSION}. Upgrade tailnest.`,
    );
  }
  if (!isIntact(document)) throw new DamagedError(`${path} is damaged, or was edited: it fails its checksum.`);
  if (kind !== null && stamp.kind !== kind)
    throw new UnusableError(`${path} is a ${stamp.kind} file, but a ${kind} file is needed.`);
  return stamp;
}
