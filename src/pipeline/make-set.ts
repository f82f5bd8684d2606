// Draws a market's scenarios into a folder of files.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { z } from "zod";
import { InputError } from "../input/error.js";
import { writeWholeFile } from "../io/atomic.js";
import { writeCsv } from "../io/csv-writer.js";
import { makeFolder, requireWritable } from "../io/destination.js";
import { LIMITS } from "../io/table/limits.js";
import { bookMarketSchema, loadMarket, makeBookMarket, requireMeans } from "../markets/book-market.js";
import { tablesOfSet } from "../markets/scenario-set/write.js";
import { seed } from "../spec/keys.js";
import { builtInSpecs, loadSpec } from "../spec/load.js";
import type { Override } from "../spec/overrides.js";
import { formatCount } from "../text/format.js";
import { pipelineKind } from "./spec/load.js";

export interface SetRequest {
  readonly to: string;
  readonly count: number;
  readonly months: number;
  readonly long?: boolean;
  readonly force?: boolean;
}

export interface MadeSet {
  readonly scenarios: number;
  readonly months: number;
  /** `settings` holds the section `scenarios` that names the tables. */
  readonly files: { readonly settings: string; readonly tables: readonly string[] };
}

/** Of a pipeline or any other spec, the keys that settle its scenarios. */
const marketKind = {
  ...pipelineKind,
  noun: "spec",
  schema: z.object({
    seed: seed.default(1),
    market: bookMarketSchema.prefault({}),
    scenarios: z.object({ seed: seed.optional() }).optional(),
  }),
  alternatives: {},
};

export async function makeSet(
  source: string,
  overrides: readonly Override[],
  { to, count, months, long = false, force }: SetRequest,
): Promise<MadeSet> {
  const idle = overrides.find(({ path }) => !["market", "seed"].includes(path[0]));
  if (idle)
    throw new InputError(
      `${idle.source}: make-scenarios reads only market and seed. Its size is --count and --months.`,
    );
  const isValueSpec = builtInSpecs().some(({ folder, name }) => folder === "value" && name === source);
  const spec = await loadSpec(
    { ...marketKind, folder: isValueSpec ? "value" : pipelineKind.folder },
    source,
    overrides,
  );
  requireMeans(spec.market);
  const loaded = await loadMarket(spec.market);
  const market = makeBookMarket(loaded);
  if (count * months * (market.indices.length + 11) > LIMITS.values)
    throw new InputError(`the set would pass the limit of ${formatCount(LIMITS.values)} values. Lower --count.`);
  const isSeedGiven = overrides.some(({ path }) => path[0] === "seed");
  const drawn = market.draw({
    months,
    seed: isSeedGiven ? spec.seed : (spec.scenarios?.seed ?? spec.seed),
    first: 0,
    count,
  });
  const { tables, keys } = tablesOfSet(drawn, loaded, long);
  const files = { settings: join(to, "scenarios.yaml"), tables: tables.map(({ file }) => join(to, file)) };
  const taken = [files.settings, ...files.tables].find((path) => existsSync(path));
  if (taken && !force) throw new InputError(`${taken} already exists. Choose another folder, or give --force.`);
  await requireWritable(to);
  makeFolder(to);
  for (const [at, { columns, rows }] of tables.entries()) await writeCsv(files.tables[at], columns, rows);
  await writeWholeFile(files.settings, stringify({ scenarios: keys }));
  return { scenarios: count, months, files };
}
