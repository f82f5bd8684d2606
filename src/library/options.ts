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

export const callback = z.custom((given) => typeof given === "function", { error: "must be a function." }).optional();

export const computeKeys = {
  threads: whole(1, 256).optional(),
  backend: word(["wasm", "tensorflow"]).optional(),
  signal: z
    .custom((given) => typeof Object(given).throwIfAborted === "function", { error: "must be an AbortSignal." })
    .nullish(),
  onProgress: callback.nullable(),
};

/** Refuses an option that is not among `keys`, or does not fit its own. */
export function checkOptions<Options>(options: Options, keys: z.ZodRawShape): Options {
  return validate(section(keys), options, () => "options") as Options;
}

/** `step` names the work until it names a step of its own. */
export function withOptions<Result>(
  options: ComputeOptions & ResourceOptions & { onNote?(text: string): void },
  step: string,
  work: (resources: Resources) => Promise<Result>,
): Promise<Result> {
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
