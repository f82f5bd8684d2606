// What every stored thing says about itself.
import { z } from "zod";
import { InputError } from "../input/error.js";
import { VERSION } from "./version.js";

/** Of what is stored. */
export const FORMAT_VERSION = 1;
/** Of the JSON that commands print. */
export const SCHEMA_VERSION = 1;

const stampSchema = z.looseObject({ kind: z.string(), formatVersion: z.int().positive(), settings: z.unknown() });

export type Stamp = z.output<typeof stampSchema>;

/** A stored thing that is absent or cannot be trusted, and so may be made again. */
export class UnusableError extends InputError {}

export function makeStamp(kind: string, settings: unknown): Stamp {
  return { kind, formatVersion: FORMAT_VERSION, version: VERSION, settings };
}

export function readStamp(path: string, json: string | undefined, kind: string | null): Stamp {
  let stamp: Stamp;
  try {
    stamp = stampSchema.parse(JSON.parse(json ?? ""));
  } catch {
    throw new UnusableError(`${path} is damaged, or was not written by tailnest.`);
  }
  if (stamp.formatVersion > FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${stamp.formatVersion}, but this tailnest reads up to ${FORMAT_VERSION}. Upgrade tailnest.`,
    );
  }
  if (kind !== null && stamp.kind !== kind)
    throw new UnusableError(`${path} is a ${stamp.kind} file, but a ${kind} file is needed.`);
  return stamp;
}
