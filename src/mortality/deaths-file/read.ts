// Deaths and exposures, as the Human Mortality Database gives them or as long tables, on one grid of ages and years.

import { InputError } from "../../input/error.js";
import { isDoubt, plainNotes } from "../../input/remarks.js";
import { noteUnread } from "../../io/table/columns.js";
import { openTable, type Table } from "../../io/table/table.js";
import { formatCount } from "../../text/format.js";
import { counted, quoted } from "../../text/wording.js";
import { type Counts, readCounts, type Span } from "./counts.js";
import { type Population, quantityColumn, titleOf } from "./layout.js";

export interface DeathsOptions {
  /** The file of exposures. By default, a column of the deaths' own file. */
  readonly exposures?: string;
  /** The sheets of the deaths and of the exposures, in workbooks. */
  readonly sheet?: string;
  readonly exposuresSheet?: string;
  readonly sex?: Population;
  /** Such as "60-89". */
  readonly ages?: string;
  readonly from?: string | number;
  readonly to?: string | number;
}

/** A cell that cannot be used has no deaths and no exposure, and so adds nothing to a likelihood. */
export interface Experience {
  readonly firstAge: number;
  readonly firstYear: number;
  /** By age and year. */
  readonly deaths: readonly Float64Array[];
  readonly exposures: readonly Float64Array[];
}

export interface DeathsFile {
  readonly experience: Experience;
  /** Null where the files do not tell the sexes apart, and none was named. */
  readonly sex: Population | null;
  readonly notes: string[];
  readonly warnings: string[];
}

type Wanted = readonly [first?: number, last?: number];

function parseYear(flag: string, text: string | number | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d{4}$/.test(String(text)))
    throw new InputError(`${flag} is ${quoted(String(text))}, but must be a year such as 1962.`);
  return Number(text);
}

function parseAges(text: string | undefined): Wanted {
  if (text === undefined) return [];
  const ends = /^(\d{1,3}) ?(?:[-–:]|\.\.) ?(\d{1,3})\+?$/.exec(text.trim())?.slice(1).map(Number);
  if (ends && ends[0] <= ends[1]) return [ends[0], ends[1]];
  throw new InputError(`--ages is ${quoted(text)}, but must be a range from young to old, such as 60-89.`);
}

/** The wanted ages or years. An end that is left open goes as far as both files do. */
function chooseSpan(axis: "ages" | "years", wanted: Wanted, files: readonly Counts[], warnings: string[]): Span {
  const cover = (file: Counts): string => `${file.path} covers ${axis} ${file[axis][0]} to ${file[axis][1]}`;
  const covers = files.map(cover).join(", and ");
  const shared = [Math.max(...files.map((file) => file[axis][0])), Math.min(...files.map((file) => file[axis][1]))];
  if (shared[0] > shared[1]) throw new InputError(`${covers}, so they have none in common.`);
  wanted.forEach((end, side) => {
    const short = files.find((file) => end !== undefined && (end < file[axis][0] || end > file[axis][1]));
    const flag = axis === "ages" ? "--ages asks for" : `${["--from", "--to"][side]} is`;
    if (short) throw new InputError(`${flag} ${end}, but ${cover(short)}.`);
  });
  const span: Span = [wanted[0] ?? shared[0], wanted[1] ?? shared[1]];
  if (span[0] > span[1]) throw new InputError(`--from is ${span[0]}, but must be before --to, ${span[1]}.`);
  if ([0, 1].some((side) => wanted[side] === undefined && files[0][axis][side] !== files[1][axis][side])) {
    warnings.push(`${covers}. The fit uses ${span[0]} to ${span[1]}.`);
  }
  return span;
}

/** Files with no titles show that they are swapped only by their sizes. */
function requireOrder(deaths: Counts, exposures: Counts): void {
  let [died, exposed] = [0, 0];
  for (let year = deaths.years[0]; year <= deaths.years[1]; year++) {
    for (let age = deaths.ages[0]; age <= deaths.ages[1]; age++) {
      if (Number.isNaN(deaths.at(year, age) + exposures.at(year, age))) continue;
      died += deaths.at(year, age);
      exposed += exposures.at(year, age);
    }
  }
  if (died < exposed || died === 0) return;
  if (died === exposed)
    throw new InputError(
      `${deaths.path} and ${exposures.path} hold the same numbers. Give the exposures after --exposures.`,
    );
  throw new InputError(
    `${deaths.path} has ${formatCount(Math.round(died))} deaths, but ${exposures.path} only ${formatCount(Math.round(exposed))} years of exposure. Are the files swapped?`,
  );
}

function populationWarnings(tables: readonly Table[]): string[] {
  const [first, second] = tables.map((table) => /^(.+?),? (Deaths|Exposure to risk) \(/.exec(titleOf(table))?.[1]);
  return first && second && first !== second
    ? [`the deaths are for ${quoted(first)}, but the exposures for ${quoted(second)}.`]
    : [];
}

function gridOf(deaths: Counts, exposures: Counts, ages: Span, years: Span, warnings: string[]): Experience {
  const blank = (): Float64Array[] =>
    Array.from({ length: ages[1] - ages[0] + 1 }, () => new Float64Array(years[1] - years[0] + 1));
  const experience = { firstAge: ages[0], firstYear: years[0], deaths: blank(), exposures: blank() };
  const leftOut: Record<string, string[]> = { "a missing value": [], "no exposure": [] };
  for (let year = years[0]; year <= years[1]; year++) {
    for (let age = ages[0]; age <= ages[1]; age++) {
      const [died, exposed] = [deaths.at(year, age), exposures.at(year, age)];
      if (Number.isNaN(died + exposed) || exposed === 0) {
        leftOut[exposed === 0 ? "no exposure" : "a missing value"].push(`age ${age} in ${year}`);
        continue;
      }
      experience.deaths[age - ages[0]][year - years[0]] = died;
      experience.exposures[age - ages[0]][year - years[0]] = exposed;
    }
  }
  for (const [cause, cells] of Object.entries(leftOut)) {
    if (cells.length > 0)
      warnings.push(`the fit leaves out ${counted(cells.length, "cell")} with ${cause}, starting with ${cells[0]}.`);
  }
  return experience;
}

export async function readDeathsFile(path: string, options: DeathsOptions): Promise<DeathsFile> {
  const wantedYears: Wanted = [parseYear("--from", options.from), parseYear("--to", options.to)];
  const [youngest, oldest] = parseAges(options.ages);
  const sex = options.sex ?? "total";
  const deathsTable = await openTable(path, { sheet: options.sheet, sheetOption: "--sheet" });
  const { exposuresSheet: sheet, exposures: exposuresPath = sheet === undefined ? undefined : path } = options;
  if (exposuresPath === undefined && !quantityColumn(deathsTable, "exposures")) {
    throw new InputError(`${path}: has no column of exposures. Name their file with --exposures.`);
  }
  const exposuresTable =
    exposuresPath === undefined
      ? deathsTable
      : await openTable(exposuresPath, { sheet, sheetOption: "--exposures-sheet" });
  const tables = [deathsTable, exposuresTable];
  const files = [await readCounts(tables[0], "deaths", sex), await readCounts(tables[1], "exposures", sex)];
  const [deaths, exposures] = files;
  requireOrder(deaths, exposures);

  for (const table of tables)
    noteUnread(
      table,
      files.flatMap(({ used }, at) => (tables[at] === table ? used : [])),
    );
  const remarks = [...new Set(tables.flatMap((table) => [...table.notes].map((note) => `${table.path}: ${note}`)))];
  const notes = plainNotes(remarks);
  const warnings = [...remarks.filter(isDoubt), ...populationWarnings(tables)];
  const mixed = files.some(({ hasSexes }) => hasSexes);
  for (const file of new Set(
    files.filter(({ hasSexes }) => !hasSexes && (mixed || options.sex)).map((file) => file.path),
  )) {
    warnings.push(`${file} does not tell the sexes apart, so all of it is taken for --sex ${sex}.`);
  }
  const openAge = deaths.openAge ?? exposures.openAge;
  const isOpenWanted = openAge !== null && (oldest === undefined || oldest === openAge);
  if (isOpenWanted) warnings.push(`the fit leaves out the age ${openAge}+, which is a group and not a single age.`);
  const ages = chooseSpan("ages", [youngest, oldest === openAge ? undefined : oldest], files, warnings);
  const years = chooseSpan("years", wantedYears, files, warnings);
  return {
    experience: gridOf(deaths, exposures, ages, years, warnings),
    sex: options.sex ?? (mixed ? sex : null),
    notes,
    warnings,
  };
}
