import { z } from "zod";
import { InputError } from "../input/error.js";
import { between, filePath, section } from "../input/fields.js";
import type { Mortality } from "./life-table.js";
import { makehamTable } from "./makeham.js";
import { readLifeTable } from "./table-file/read.js";

const makehamSchema = section({
  a: between(0, 1).default(0.00022).describe("The force of mortality that does not depend on age."),
  b: between(0, 1).default(2.7e-6).describe("The force that grows with age, at age 0."),
  c: between(1, 2, { openLow: true }).default(1.124).describe("The factor by which that force grows each year."),
});

/** The `mortality` section of a spec. Its kind has the path key "table", and the alternatives "table" and "makeham". */
export const mortalitySchema = section({
  table: filePath().optional().describe("A life table: XTbML, the SOA's CSV export, or a table of age and q."),
  column: z.coerce.string().optional().describe("Which column of a plain table holds q, where several could."),
  makeham: makehamSchema.optional().describe("The force of mortality a + b·cˣ, used when there is no table."),
  improvement: between(-0.2, 0.2).default(0).describe("The share by which every q falls each year."),
}).prefault({});

export type MortalitySettings = z.output<typeof mortalitySchema>;

export async function loadMortality({ table, column, makeham, improvement }: MortalitySettings): Promise<Mortality> {
  if (table !== undefined) return { table: await readLifeTable(table, column), improvement };
  if (column !== undefined) throw new InputError("mortality.column is set, but there is no mortality.table.");
  return { table: makehamTable(makeham ?? makehamSchema.parse({})), improvement };
}
