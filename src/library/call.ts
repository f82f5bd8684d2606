// From a program's arguments to what a route works with.
import { z } from "zod";
import type { ResourceOptions } from "../compute/resources.js";
import { InputError } from "../input/error.js";
import { filePath } from "../input/fields.js";
import { isDoubt } from "../input/remarks.js";
import type { ProxySettings } from "../proxies/kinds.js";
import type { SpecSource } from "../spec/load.js";
import { type Document, type Override, overrideOf } from "../spec/overrides.js";
import { type ComputeOptions, callback, checkOptions, computeKeys, withOptions } from "./options.js";
import { isOwnProxy, ownProxySettings } from "./own-proxy.js";
import type { Caller } from "./routes/caller.js";
import { asCommand } from "./scope.js";

/** What every call with a spec takes. */
export interface RunOptions extends ComputeOptions, Pick<ResourceOptions, "out" | "queue"> {
  /** Values by key, as with --set: `{ "scenarios.count": 2000 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Overrides the spec's seed. */
  readonly seed?: number;
  /** Hears what the command line would remark, such as how a file was read. */
  onNote?(text: string): void;
}

const isKeys = (value: unknown): value is Document => Object.prototype.toString.call(value) === "[object Object]";

export const runKeys = {
  ...computeKeys,
  out: z.string({ error: "must be a path." }).optional(),
  // It is parsed later, by code that never quotes its password.
  queue: z.unknown().optional(),
  set: z.custom(isKeys, { error: 'must give values by key, such as { "scenarios.count": 2000 }.' }).nullish(),
  seed: z.unknown().optional(),
  onNote: callback,
};

export const optionalPath = filePath().optional();
export const optionalFlag = z.boolean({ error: "must be true or false." }).optional();

/** No spec comes near this depth, and an object that holds itself passes any. */
const DEEPEST = 20;

/** One call of the library. */
export class Call implements Caller {
  readonly overrides: readonly Override[];
  readonly ownProxies = new Map<string, ProxySettings>();

  private constructor(
    private readonly step: string,
    private readonly options: RunOptions,
  ) {
    const { set, seed } = options;
    this.overrides = Object.entries({ ...set, ...(seed !== undefined && { seed }) }).map(([key, value]) => {
      const override = overrideOf(key, value);
      return { ...override, value: this.dataOf(value, override.path) };
    });
  }

  /** Checks the options against `keys`, and runs `route` as one command. `step` names its work. */
  static async start<Options extends RunOptions, Result>(
    step: string,
    options: Options,
    keys: z.ZodRawShape,
    route: (call: Call, checked: Options) => Promise<Result>,
  ): Promise<Result> {
    const checked = checkOptions(options, keys);
    checked.signal?.throwIfAborted();
    const call = new Call(step, checked);
    return asCommand(call.remark, () => route(call, checked));
  }

  nameOf = (option: string): string => `options.${option}`;

  note = (text: string): void => this.options.onNote?.(text);

  /** A doubt about a spec is in no result, so it must not be lost where nobody listens. */
  private remark = (text: string): void =>
    isDoubt(text) && !this.options.onNote ? process.emitWarning(text, "TailnestWarning") : this.note(text);

  withResources: Caller["withResources"] = (work) => withOptions(this.options, this.step, work);

  /**
   * Call it before the first await, as the caller may go on to change its object. `noun` is what an error calls it, and
   * `defaults` are for the keys that an object lacks.
   */
  sourceOf(given: unknown, noun: string, defaults: Document = {}): SpecSource {
    if (typeof given === "string") return given;
    if (isKeys(given)) return { ...defaults, ...(this.dataOf(given, []) as Document) };
    throw new InputError(`the ${noun} must be a path, a built-in name, or an object of its keys.`);
  }

  /** A copy such as a file could hold. A built-in proxy stands in for each of the caller's own. */
  private dataOf(value: unknown, path: readonly string[]): unknown {
    if (path.length > DEEPEST) throw new InputError(`${path[0]} holds itself, or is nested too deeply.`);
    if (path[0] === "proxies" && isOwnProxy(value)) {
      const settings = ownProxySettings(value, this.options.signal);
      this.ownProxies.set(settings.name, settings);
      return { type: "labels", name: settings.name };
    }
    if (Array.isArray(value)) return value.map((item, at) => this.dataOf(item, [...path, String(at)]));
    if (isKeys(value)) {
      const given = Object.entries(value).filter(([, item]) => item !== undefined);
      return Object.fromEntries(given.map(([key, item]) => [key, this.dataOf(item, [...path, key])]));
    }
    if (value === null || ["string", "number", "boolean", "undefined"].includes(typeof value)) return value;
    const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
    throw new InputError(`${path.join(".")} is of the type ${type}, but a spec holds only what JSON can.`);
  }
}
