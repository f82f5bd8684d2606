import { z } from "zod";
import { type ResourceOptions, withResources } from "../compute/resources.js";
import { type Observer, type Resources, SILENT } from "../compute/work.js";
import { section, whole, word } from "../input/fields.js";
import { validate } from "../input/validate.js";

/** Where a call stands. */
export interface Progress {
  /** Such as "stage one" or "proxy lstm". */
  readonly step: string;
  /** How much of that step is done, from 0 to 1. */
  readonly share: number;
  /** Such as the epoch. */
  readonly detail?: string;
}

/** What every call that computes takes. */
export interface ComputeOptions extends Pick<ResourceOptions, "threads" | "backend" | "signal"> {
  onProgress?(progress: Progress): void;
}

const optionsSchema = z.object({ threads: whole(1, 256).optional(), backend: word(["wasm", "tensorflow"]).optional() });

/** Refuses an option that is neither one of `own` nor one that every call takes. */
export function requireKnownOptions(options: object, own: readonly string[]): void {
  const names = [...own, "threads", "backend", "signal", "onProgress"];
  validate(section(Object.fromEntries(names.map((name) => [name, z.unknown().optional()]))), options, () => "options");
}

/** `step` names the work until it names a step of its own. */
export async function withOptions<Result>(
  options: ComputeOptions & ResourceOptions & { onNote?(text: string): void },
  step: string,
  work: (resources: Resources) => Promise<Result>,
): Promise<Result> {
  validate(optionsSchema, options, () => "options");
  const { onProgress, onNote = SILENT.note } = options;
  let current = step;
  const observer: Observer = {
    ...SILENT,
    start(name) {
      current = name;
      onProgress?.({ step: name, share: 0 });
    },
    progress: (share, detail) => onProgress?.({ step: current, share, detail }),
    note: onNote,
  };
  return withResources(options, observer, work);
}
