import { basename } from "node:path";
import { z } from "zod";
import { InputError } from "../input/error.js";
import { between, filePath, label, section, whole } from "../input/fields.js";
import { formatShare } from "../text/format.js";
import type { Mortality, Scale } from "./life-table.js";
import { makehamTable } from "./makeham.js";
import { type Sex, sexOf } from "./sex.js";
import { readLifeTable, readScale } from "./table-file/read.js";

const makehamSchema = section({
  a: between(0, 1).default(0.00022).describe("The force of mortality that does not depend on age."),
  b: between(0, 1).default(2.7e-6).describe("The force that grows with age, at age 0."),
  c: between(1, 2, { openLow: true }).default(1.124).describe("The factor by which that force grows each year."),
});

const year = whole(1900, 2200);
const choiceKeys = {
  column: label().optional().describe("Which column, table or sex to read, where the file has several."),
  sheet: label().optional().describe("Which sheet of a workbook to read."),
};

const scaleSchema = section({
  table: filePath().describe("Yearly improvement by age, such as scale G2, in any format of a life table."),
  ...choiceKeys,
  baseYear: year.describe("The calendar year to which the life table's rates belong."),
  valuationYear: year.optional().describe("Today's year. By default, that of the policies' valuation date."),
});

/** The `mortality` section of a spec. Its kind has the path key "table", and the alternatives "table" and "makeham". */
export const mortalitySchema = section({
  table: filePath().optional().describe("A life table: XTbML, the SOA's CSV export, or a table of age and q."),
  ...choiceKeys,
  makeham: makehamSchema.optional().describe("The force of mortality a + b·cˣ, used when there is no table."),
  improvement: z
    .union([between(-0.2, 0.2), scaleSchema], {
      error: "must be a number between -0.2 and 0.2, or a scale such as { table: g2.csv, baseYear: 2012 }.",
    })
    .default(0)
    .describe("The share by which every q falls each year, or a scale by age."),
}).prefault({});

export type MortalitySettings = z.output<typeof mortalitySchema>;

async function loadScale(
  { table: path, column, sheet, ...years }: z.output<typeof scaleSchema>,
  sex: Sex | undefined,
  onOtherSex?: (sign: string) => void,
): Promise<Scale> {
  return {
    name: basename(path),
    rates: await readScale({ path, column, sheet, sex, section: "mortality.improvement", onOtherSex }),
    ...years,
  };
}

/**
 * Where a file has rates for each sex, and `column` does not pick one, it gives those of `sex`.
 * `onOtherSex` hears of a file that has only those of the other.
 */
export async function loadMortality(
  settings: MortalitySettings,
  sex?: Sex,
  onOtherSex?: (sign: string) => void,
): Promise<Mortality> {
  const { table: path, column, sheet, makeham } = settings;
  const stray = (["column", "sheet"] as const).find((key) => path === undefined && settings[key] !== undefined);
  if (stray) throw new InputError(`mortality.${stray} is set, but there is no mortality.table.`);
  const table =
    path === undefined
      ? makehamTable(makeham ?? makehamSchema.parse({}))
      : await readLifeTable({ path, column, sheet, sex, section: "mortality", onOtherSex });
  const improvement =
    typeof settings.improvement === "number"
      ? settings.improvement
      : await loadScale(settings.improvement, sex ?? sexOf(column ?? ""), onOtherSex);
  return { table, improvement };
}

/** Completes "improving by …" and "improvement is …". */
export function improvementWords({ improvement }: MortalitySettings): string {
  if (typeof improvement === "number") return `${formatShare(improvement)} a year`;
  return `the scale in ${basename(improvement.table)}, from ${improvement.baseYear}`;
}
