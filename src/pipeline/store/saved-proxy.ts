// A proxy's folder: proxy.json, and the files that it lists.

import { existsSync, readdirSync } from "node:fs";
import { open, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { firstDifference } from "../../compute/workspace.js";
import type { HedgedModel } from "../../hedging/model.js";
import { InputError } from "../../input/error.js";
import { digest } from "../../io/checksum.js";
import { pinOf } from "../../io/pins.js";
import { readStamp, type Stamp, sealed, UnusableError, whyUnopened } from "../../io/stamp.js";
import { ONLY_INDEX, type ScenarioSource } from "../../markets/scenarios.js";
import { requireSeries } from "../../markets/series.js";
import { blendSummarySchema } from "../../proxies/blend.js";
import {
  returnSummarySchema,
  seriesSummariesSchema,
  unfamiliarity,
  unfamiliarSeries,
} from "../../proxies/familiarity.js";
import { PROXY_TYPES, proxyKind } from "../../proxies/kinds.js";
import type { ProxyContents, ProxyContext, ProxyKind } from "../../proxies/proxy.js";
import { listed } from "../../text/wording.js";
import { describeLack, lackedBy, stageStamp } from "./corrections.js";

const RECORD_FILE = "proxy.json";

const recordSchema = z.object({
  type: z.enum(PROXY_TYPES),
  settings: z.record(z.string(), z.unknown()),
  backend: z.string(),
  months: z.int().positive(),
  parameters: z.int(),
  /** Mean squared errors are divided by the variance of the training labels. Null for a proxy with no labels. */
  fit: z.object({ labelVariance: z.number(), train: z.number(), test: z.number() }).nullable(),
  history: z.array(z.object({ epoch: z.number(), train: z.number(), validation: z.number() })),
  blend: blendSummarySchema.optional(),
  effectiveSampleSize: z.number().optional(),
  returns: returnSummarySchema,
  series: seriesSummariesSchema.optional(),
  state: z.unknown(),
});

export type ProxyRecord = z.output<typeof recordSchema>;
export type SavedProxy = ProxyRecord & ProxyContents;

export type OpenedProxy = SavedProxy & {
  readonly stamp: Stamp;
  /** Changes whenever anything in the model does. */
  readonly fingerprint: string;
};

export async function writeSavedProxy(folder: string, { files, settings, ...record }: SavedProxy): Promise<void> {
  const checksums = Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, digest(bytes)]));
  const text = JSON.stringify(sealed({ ...stageStamp("proxy", settings), checksums, ...record }), null, 1);
  await writeFile(join(folder, RECORD_FILE), `${text}\n`);
  for (const [name, bytes] of Object.entries(files)) await writeFile(join(folder, name), bytes);
}

async function readPart(path: string): Promise<Buffer> {
  const unreadable = (error: unknown): never => {
    throw new UnusableError(`${path} ${whyUnopened(error)}.`);
  };
  const file = await open(path).catch(unreadable);
  try {
    const requireUnchanged = pinOf(path).watch(file.fd);
    return await file.readFile().catch(unreadable).finally(requireUnchanged);
  } finally {
    await file.close();
  }
}

export async function readSavedProxy(folder: string): Promise<OpenedProxy> {
  const path = join(folder, RECORD_FILE);
  const text = (await readPart(path)).toString("utf8");
  const stamp = readStamp(path, text, "proxy");
  const parsed = recordSchema.extend({ checksums: z.record(z.string(), z.string()) }).safeParse(stamp);
  if (!parsed.success) throw new UnusableError(`${path} is damaged at ${parsed.error.issues[0].path.join(".")}.`);
  const { checksums, ...record } = parsed.data;
  const files: Record<string, Uint8Array> = {};
  for (const [name, checksum] of Object.entries(checksums)) {
    const part = join(folder, basename(name));
    files[name] = await readPart(part);
    if (digest(files[name]) !== checksum) throw new UnusableError(`${part} is cut off or damaged.`);
  }
  return { ...record, files, stamp, fingerprint: digest(text) };
}

const SHIPPED = fileURLToPath(new URL("../../../models", import.meta.url));

export function shippedModels(): string[] {
  return readdirSync(SHIPPED).filter((name) => existsSync(join(SHIPPED, name, RECORD_FILE)));
}

/** The folder that a user's word stands for: itself or, if it is a bare name and no model lies there, the shipped one. */
export function locateModel(folder: string): string {
  return shippedModels().includes(folder) && !existsSync(join(folder, RECORD_FILE)) ? join(SHIPPED, folder) : folder;
}

export function openModel(folder: string): ReturnType<typeof readSavedProxy> {
  return readSavedProxy(locateModel(folder)).catch((error: Error) => {
    throw new InputError(`there is no usable model in ${folder}: ${error.message}`);
  });
}

export function requireMonths(folder: string, saved: SavedProxy, months: number): void {
  if (saved.months === months) return;
  throw new InputError(
    `the model ${folder} was trained on scenarios of ${saved.months} months, but these have ${months}.`,
  );
}

function byPolicyOf(saved: SavedProxy): ProxyKind<unknown>["byPolicy"] {
  const kind = proxyKind(saved.type);
  return "byPolicy" in kind && kind.byPolicy?.holdsFor(saved) ? kind.byPolicy : undefined;
}

/** Refuses a saved model that cannot serve this contract or book. */
export function requireFit(folder: string, saved: SavedProxy, model: HedgedModel): void {
  const [isByPolicy, isBook] = [byPolicyOf(saved) !== undefined, model.book !== undefined];
  if (saved.type === "delta" && isByPolicy !== isBook)
    throw new InputError(
      `the model ${folder} holds the deltas of a ${isBook ? "contract" : "book"}, but this pipeline has a ${isBook ? "book" : "contract"}.`,
    );
  if (!isByPolicy) requireMonths(folder, saved, model.months);
}

/** Refuses scenarios that lack one of the model's indices, and gives those of theirs that it does not read. */
export function requireIndices(folder: string, { series }: SavedProxy, scenarios: ScenarioSource): string[] {
  const { indices = [ONLY_INDEX] } = scenarios;
  if (!series && indices.length > 1)
    throw new InputError(`the model ${folder} was trained on one index, but these scenarios have ${listed(indices)}.`);
  const wanted = series?.flatMap(({ name, isIndex }) => (isIndex ? name : [])) ?? [ONLY_INDEX];
  const read = [...requireSeries(scenarios, wanted, `the model ${folder}`), ...(series ?? []).map(({ name }) => name)];
  return indices.filter((name) => !read.includes(name));
}

/** A saved model's losses for other scenarios, with reasons to doubt them. `model` is theirs, where it is known. */
export async function predictWithSaved(
  folder: string,
  saved: SavedProxy & { readonly stamp?: Stamp },
  scenarios: ScenarioSource,
  model: HedgedModel["settings"] | null,
  context: ProxyContext,
): Promise<{ losses: Float64Array; warnings: string[] }> {
  const kind = proxyKind(saved.type);
  if (!("predict" in kind))
    throw new InputError(`${folder} holds the proxy ${saved.type}, which has no model to take to other scenarios.`);
  const byPolicy = byPolicyOf(saved);
  // With a book at hand, such a model runs on that book's own points, months and indices.
  const adapts = byPolicy !== undefined && context.model?.book !== undefined;
  if (!adapts) requireMonths(folder, saved, scenarios.months);
  const unread = adapts ? [] : requireIndices(folder, saved, scenarios);
  const warnings =
    unread.length > 0 ? [`the model ${folder} was not trained on ${listed(unread)}, and does not read that.`] : [];
  for (const doubt of (await byPolicy?.doubts(saved, scenarios, context)) ?? [])
    warnings.push(`the model ${folder} ${doubt}. Its ranking may be poor.`);
  for (const part of adapts ? [] : ["contract", "book", "market", "hedge", "reserve"]) {
    const isKnown = ["hedge", "reserve"].includes(part)
      ? model?.market && saved.settings.market
      : model?.[part] && saved.settings[part];
    const difference = isKnown ? firstDifference(saved.settings[part], model?.[part], part) : null;
    if (difference)
      warnings.push(`the model ${folder} was trained for another ${part}: ${difference}. Its ranking may be poor.`);
  }
  const oddity = saved.series ? unfamiliarSeries(saved.series, scenarios) : unfamiliarity(saved.returns, scenarios);
  if (oddity)
    warnings.push(`the scenarios lie far outside the training of ${folder}: ${oddity}. Its ranking may be poor.`);
  const losses = await kind.predict(saved, scenarios, context);
  const lacking = saved.stamp ? lackedBy(saved.stamp) : [];
  if (saved.stamp && lacking.length > 0)
    warnings.push(`the model ${folder} was ${describeLack(saved.stamp, lacking)}. Train it again.`);
  if (!losses.every(Number.isFinite))
    throw new InputError(`the model ${folder} gives no finite loss for some of these scenarios.`);
  return { losses, warnings };
}
