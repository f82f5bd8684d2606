import { z } from "zod";
import { filePath, folderName, oneOf, section } from "../input/fields.js";
import { blackScholes } from "./black-scholes.js";
import { type BlendSettings, blendOf, blendSchema } from "./blend.js";
import { delta } from "./delta.js";
import { deltaPilot } from "./delta-pilot.js";
import { file } from "./file.js";
import { fnn } from "./fnn.js";
import { labels } from "./labels.js";
import { lstm } from "./lstm.js";
import { mixtureLr } from "./mixture-lr.js";
import { mlr } from "./mlr.js";
import type { ProxyKind, RankerKind } from "./proxy.js";
import { qpr } from "./qpr.js";
import { rnn } from "./rnn.js";

/** What is left of a caller's own object once its program has ended: stored predictions, and no model. */
const object: RankerKind = {
  usesStageOne: true,
  rank: () => Promise.reject(new Error("an object brings its own kind")),
};

/** Under this key, a caller's own object brings its kind. It is a symbol, so that no stamp or report holds it. */
export const OWN_KIND = Symbol("own kind");

const kinds = {
  mlr,
  qpr,
  fnn,
  rnn,
  lstm,
  delta,
  "delta-pilot": deltaPilot,
  labels,
  "black-scholes": blackScholes,
  "mixture-lr": mixtureLr,
  file,
  object,
};

export type ProxyType = keyof typeof kinds;
export const PROXY_TYPES = Object.keys(kinds) as [ProxyType, ...ProxyType[]];

/** A proxy in a pipeline. Its kind's own keys stand beside these. */
export interface ProxySettings {
  readonly type: ProxyType;
  readonly name: string;
  readonly load?: string;
  readonly from?: string;
  readonly blend?: boolean | BlendSettings;
  readonly file?: string;
  readonly column?: string;
  readonly sheet?: string;
  readonly [OWN_KIND]?: ProxyKind<unknown>;
}

/** The schema has checked that a proxy's settings fit its kind. */
export function proxyKind(type: ProxyType): ProxyKind<unknown> | RankerKind {
  return kinds[type];
}

export function kindOf(proxy: ProxySettings): ProxyKind<unknown> | RankerKind {
  return proxy[OWN_KIND] ?? proxyKind(proxy.type);
}

export function usesStageOne(proxy: ProxySettings): boolean {
  const kind = proxyKind(proxy.type);
  return "fit" in kind ? proxy.load === undefined || blendOf(proxy) !== null : kind.usesStageOne;
}

/** Null unless the proxy simulates some scenarios for itself. */
export function pilotOf(proxy: ProxySettings, total: number): { scenarios: number; innerPaths: number } | null {
  const kind = proxyKind(proxy.type);
  return ("rank" in kind && kind.pilotOf?.(proxy, total)) || null;
}

function sectionOf(type: ProxyType): z.ZodObject {
  const kind = proxyKind(type);
  const load = filePath().optional().describe("A saved model's folder, to use as it is with no stage one.");
  const from = filePath().optional().describe("A saved model's folder, to start training from.");
  return section({
    type: z.literal(type),
    name: folderName().default(type).describe("Names the proxy in results, and its folder."),
    ...kind.keys,
    ...("fit" in kind && { blend: blendSchema, load }),
    ...("epochs" in (kind.keys ?? {}) && { from }),
  });
}

const sections = PROXY_TYPES.filter((type) => type !== "object").map(sectionOf);

export const proxySchema = oneOf("type", sections) as z.ZodType<unknown> as z.ZodType<ProxySettings>;
