import type { z } from "zod";
import { InputError } from "../input/error.js";
import { folderName, section, word } from "../input/fields.js";
import { hestonCirSchema, marketFaults } from "../markets/heston-cir.js";
import { mortalitySchema } from "../mortality/schema.js";
import { seed } from "../spec/keys.js";
import { loadSpec, type SpecKind, type SpecSource, sourceName } from "../spec/load.js";
import type { Override } from "../spec/overrides.js";
import { annualGmwbSchema } from "./annual-gmwb.js";
import { METHOD_CHOICES } from "./estimators.js";
import { bumpSchema, pathsSchema } from "./simulate.js";

export const greeksSchema = section({
  name: folderName().describe("Names the report's folder. By default, the file's own name."),
  seed: seed.default(1).describe("Starts every random stream."),
  contract: annualGmwbSchema.prefault({}),
  market: hestonCirSchema.prefault({}),
  mortality: mortalitySchema,
  paths: pathsSchema.prefault({}),
  methods: word(METHOD_CHOICES).default("best").describe("Which estimators to run."),
  bump: bumpSchema.default(0.005).describe("The share by which the bump method moves each input, up and down."),
});

export type GreeksSpec = z.output<typeof greeksSchema>;

const greeksKind: SpecKind<GreeksSpec> = {
  noun: "spec",
  folder: "greeks",
  schema: greeksSchema,
  pathKeys: ["table"],
  alternatives: { mortality: ["table", "makeham"] },
};

/** Reads and checks a spec file, or the built-in spec of that name. */
export async function loadGreeksSpec(source: SpecSource, overrides: readonly Override[] = []): Promise<GreeksSpec> {
  const spec = await loadSpec(greeksKind, source, overrides);
  const [fault] = marketFaults(spec.market);
  if (fault) throw new InputError(`${sourceName(greeksKind, source)}: ${fault}`);
  return spec;
}
