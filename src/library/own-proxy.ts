// A caller's object as a proxy.
import { z } from "zod";
import { HopelessError, InputError } from "../input/error.js";
import { folderName } from "../input/fields.js";
import { validate } from "../input/validate.js";
import type { ScenarioSource } from "../markets/scenarios.js";
import { inputsOf, seriesNames } from "../markets/series.js";
import { range } from "../math/moments.js";
import { selectRows } from "../math/rows.js";
import { type BlendSettings, blendSchema } from "../proxies/blend.js";
import { OWN_KIND, type ProxySettings } from "../proxies/kinds.js";
import type { ProxyKind } from "../proxies/proxy.js";
import { unlessAborted } from "./abort.js";
import { finiteNumbers } from "./arrays.js";

/** A row of monthly log returns for each scenario or, where there are several series, such rows by name. */
export type ProxyInputs = number[][] | Record<string, number[][]>;

/** Your own model. Each `fit` starts afresh, and `predict` uses the latest. */
export interface OwnProxy<Inputs extends ProxyInputs = ProxyInputs> {
  /** By default, "own". */
  readonly name?: string;
  readonly blend?: boolean | BlendSettings;
  /** Learns from the training rows and their noisy losses. The validation rows serve to stop or to tune. */
  fit(
    returns: Inputs,
    labels: number[],
    more: {
      readonly validation: { readonly returns: Inputs; readonly labels: number[] };
      readonly signal?: AbortSignal;
    },
  ): unknown;
  /** A loss for each row, in order. */
  predict(returns: Inputs, more: { readonly signal?: AbortSignal }): Promise<ArrayLike<number>> | ArrayLike<number>;
}

export function isOwnProxy(given: unknown): given is OwnProxy {
  return typeof given === "object" && given !== null && ("fit" in given || "predict" in given);
}

function inputsAt(scenarios: ScenarioSource, rows: Int32Array): ProxyInputs {
  const { months } = scenarios;
  const series = seriesNames(scenarios).map((name): [string, number[][]] => {
    const values = selectRows(inputsOf(scenarios, [{ series: name }]).values, months, rows);
    return [name, Array.from(rows, (_, place) => Array.from(values.subarray(place * months, (place + 1) * months)))];
  });
  return scenarios.indices || series.length > 1 ? Object.fromEntries(series) : series[0][1];
}

function kindAround(proxy: OwnProxy, name: string, signal?: AbortSignal): ProxyKind<unknown> {
  async function call<Result>(method: string, work: () => Promise<Result> | Result): Promise<Result> {
    signal?.throwIfAborted();
    return unlessAborted(work, signal).catch((cause) => {
      signal?.throwIfAborted();
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new HopelessError(`${method} of the proxy ${name} failed: ${reason}`, { cause });
    });
  }
  return {
    keys: {},
    async fit(_, { scenarios, labels, split }) {
      const [train, validation] = [split.train, split.validation].map((rows) => ({
        returns: inputsAt(scenarios, rows),
        labels: Array.from(rows, (row) => labels[row]),
      }));
      await call("fit", () => proxy.fit(train.returns, train.labels, { validation, signal }));
      return { state: null, files: {}, parameters: 0, history: [] };
    },
    async predict(_, scenarios) {
      const returns = inputsAt(scenarios, range(0, scenarios.count));
      const losses = await call("predict", () => proxy.predict(returns, { signal }));
      return finiteNumbers(`the result of ${name}.predict`, losses, scenarios.count);
    },
  };
}

const keysSchema = z.object({ name: folderName().default("own"), blend: blendSchema });

export function ownProxySettings(proxy: OwnProxy, signal?: AbortSignal): ProxySettings {
  const keys = validate(keysSchema, { name: proxy.name, blend: proxy.blend }, () => "your proxy");
  for (const method of ["fit", "predict"] as const) {
    if (typeof proxy[method] !== "function")
      throw new InputError(`${method} of the proxy ${keys.name} must be a function.`);
  }
  return { type: "object", ...keys, [OWN_KIND]: kindAround(proxy, keys.name, signal) };
}
