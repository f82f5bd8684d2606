// A route takes a command from its spec to its JSON document. The command line and the library both call it.
import type { Resources } from "../../compute/work.js";
import type { ProxySettings } from "../../proxies/kinds.js";
import type { Override } from "../../spec/overrides.js";

/** All that differs between the two. */
export interface Caller {
  /** From `set` and `seed`. */
  readonly overrides: readonly Override[];
  /** A program's own proxies by name. In its spec and overrides, a proxy of the type labels stands for each. */
  readonly ownProxies?: ReadonlyMap<string, ProxySettings>;
  /** How an error names an option, such as "--date-order" for dateOrder. */
  nameOf(option: string): string;
  note(text: string): void;
  withResources<Result>(work: (resources: Resources) => Promise<Result>): Promise<Result>;
}

/** The caller's overrides, and after them those of the options that stand for a key of the same name. */
export function overridesWith<Options>(
  caller: Caller,
  options: Options,
  keys: readonly (keyof Options & string)[],
): Override[] {
  const given = keys.filter((key) => options[key] !== undefined);
  return [
    ...caller.overrides,
    ...given.map((key) => ({ path: [key], value: options[key], source: caller.nameOf(key) })),
  ];
}
