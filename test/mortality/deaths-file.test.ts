import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/input/error.js";
import { readDeathsFile } from "../../src/mortality/deaths-file/read.js";
import { tempFolder } from "../support/cli.js";

const folder = tempFolder();
const YEARS = [2000, 2001, 2002];
const FEMALE_DEATHS = [
  [8, 9, 10],
  [9, 10, 11],
];

function rowsOf(scale, years = YEARS, ages = [108, 109, "110+"]) {
  return years.flatMap((year) =>
    ages.map((age) => {
      const female = scale * (Number.parseInt(age, 10) - 100 + year - 2000);
      return [year, age, female, 2 * female, 3 * female];
    }),
  );
}

function spaced(rows) {
  return rows.map((row) => `  ${row.join("     ")}`).join("\r\n");
}

function titled(title, rows) {
  return `Utopia, ${title}, \tLast modified: 27 May 2022;  Methods Protocol: v6 (2017)\n\n${spaced([["Year", "Age", "Female", "Male", "Total"], ...rows])}\n`;
}

function csv(header, rows) {
  return [header, ...rows].join("\n");
}

function read(deaths, exposures, options = { sex: "female" }) {
  const [deathsPath, exposuresPath] = [join(folder, "first.txt"), join(folder, "second.txt")];
  writeFileSync(deathsPath, deaths);
  writeFileSync(exposuresPath, exposures ?? "");
  return readDeathsFile(deathsPath, { exposures: exposures ? exposuresPath : undefined, ...options });
}

function plain(grid, scale = 1) {
  return grid.map((row) => [...row].map((value) => value * scale));
}

const [DEATHS, EXPOSURES] = [
  titled("Deaths (period 1x1)", rowsOf(1)),
  titled("Exposure to risk (period 1x1)", rowsOf(100)),
];
const LONG = csv(
  "Sex,Age,Year,Deaths,Exposure",
  rowsOf(1).flatMap(([year, age, female, male]) => [
    ["F", age, year, female, 100 * female],
    ["Male", age, year, male, 100 * male],
  ]),
);

test.each([
  ["the database's files as downloaded", DEATHS, EXPOSURES],
  ["its files without their headers", spaced(rowsOf(1)), spaced(rowsOf(100))],
  ["one long table with a column of sexes", LONG, null],
  [
    "two long tables",
    csv(
      "year,age,deaths",
      rowsOf(1).map((row) => row.slice(0, 3)),
    ),
    csv(
      "year,age,value",
      rowsOf(100).map((row) => row.slice(0, 3)),
    ),
  ],
  [
    "bare ages, years and values, in any order of rows",
    ...[1, 100].map((scale) =>
      spaced(
        rowsOf(scale)
          .reverse()
          .map(([year, age, female]) => [age, year, female]),
      ),
    ),
  ],
])("%s give the same grid, without the open age", async (_, deaths, exposures) => {
  const { experience, warnings } = await read(deaths, exposures);
  expect(experience).toMatchObject({ firstAge: 108, firstYear: 2000 });
  expect(plain(experience.deaths)).toEqual(FEMALE_DEATHS);
  expect(plain(experience.exposures)).toEqual(plain(FEMALE_DEATHS, 100));
  expect(warnings.join()).toContain("leaves out the age 110+");
});

test.each([
  [{ sex: "male" }, 2],
  [{}, 3],
])("%j picks its column, or its rows", async (options, scale) => {
  for (const files of [
    [DEATHS, EXPOSURES],
    [LONG, null],
  ]) {
    expect(plain((await read(...files, options)).experience.deaths)).toEqual(plain(FEMALE_DEATHS, scale));
  }
});

test("missing cells, absent rows and zero exposures are left out and counted", async () => {
  const [deaths, exposures] = [rowsOf(1), rowsOf(100)];
  deaths[0] = [2000, 108, ".", ".", "."];
  deaths.splice(4, 1);
  exposures[6][2] = 0;
  const { experience, warnings } = await read(spaced(deaths), spaced(exposures), { sex: "female", ages: "108-109" });
  expect(plain(experience.deaths)).toEqual([
    [0, 9, 0],
    [9, 0, 11],
  ]);
  expect(plain(experience.exposures)).toEqual([
    [0, 900, 0],
    [900, 0, 1100],
  ]);
  expect(warnings).toEqual([
    "the fit leaves out 2 cells with a missing value, starting with age 108 in 2000.",
    "the fit leaves out 1 cell with no exposure, starting with age 108 in 2002.",
  ]);
});

test("files that cover different years are cut to those they share, with a warning", async () => {
  const { experience, warnings } = await read(
    spaced(rowsOf(1, [1999, ...YEARS])),
    spaced(rowsOf(100, [...YEARS, 2003])),
  );
  expect(plain(experience.deaths)).toEqual(FEMALE_DEATHS);
  expect(warnings.at(-1)).toMatch(/1999 to 2002.*2000 to 2003\. The fit uses 2000 to 2002/);
});

test("files of two populations draw a warning", async () => {
  expect((await read(DEATHS, EXPOSURES.replace("Utopia", "Erewhon"))).warnings[0]).toMatch(/Utopia.*Erewhon/);
});

test.each([
  ["swapped files with titles", EXPOSURES, DEATHS, {}, /holds exposures.*swapped/],
  ["swapped files without", spaced(rowsOf(100)), spaced(rowsOf(1)), {}, /swapped/],
  ["one file twice", spaced(rowsOf(1)), spaced(rowsOf(1)), {}, /same numbers/],
  ["no exposures", DEATHS, null, {}, /--exposures/],
  ["death rates", titled("Death rates (period 1x1)", rowsOf(0.01)), EXPOSURES, {}, /Death rates.*must hold deaths/],
  ["a life table", csv("Year,Age,lx,dx,ex", rowsOf(1)), EXPOSURES, {}, /is a life table, but must hold .* deaths/],
  ["exposures by cohort", DEATHS, titled("Exposure to risk (cohort 1x1)", rowsOf(100)), {}, /by calendar year/],
  [
    "groups of ages",
    titled("Deaths (period 5x1)", rowsOf(1, YEARS, [104, "105-109"])),
    EXPOSURES,
    {},
    /"105-109".*1x1/,
  ],
  ["no years in common", DEATHS, spaced(rowsOf(100, [2010, 2011])), {}, /none in common/],
  [
    "a year that one file lacks",
    DEATHS,
    spaced(rowsOf(100, [2000, 2001])),
    { to: "2002" },
    /--to is 2002, but .*second.txt covers years 2000 to 2001/,
  ],
  [
    "ages that the files lack",
    DEATHS,
    EXPOSURES,
    { ages: "60-109" },
    /--ages asks for 60, but .* covers ages 108 to 109/,
  ],
  ["ages backwards", DEATHS, EXPOSURES, { ages: "89-60" }, /young to old/],
  ["years backwards", DEATHS, EXPOSURES, { from: "2002", to: "2000" }, /must be before --to/],
  ["a month for a year", DEATHS, EXPOSURES, { from: "2000-01" }, /must be a year/],
  ["a repeated row", spaced([...rowsOf(1), rowsOf(1)[0]]), EXPOSURES, {}, /row 10 repeats age 108 in 2000/],
  ["negative deaths", spaced(rowsOf(-1)), EXPOSURES, {}, /row 1, column 5 is "-24"/],
  ["a word for a number", DEATHS.replace("27\r", "many\r"), EXPOSURES, {}, /"many", but must be a number/],
])("%s: refused with the cause", async (_, deaths, exposures, options, message) => {
  await expect(read(deaths, exposures, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a damaged file is read as finite counts or refused as bad input", async () => {
  const damage = fc.tuple(
    fc.nat(DEATHS.length),
    fc.nat(12),
    fc.constantFrom("", ".", " ", "\n", "-", "+", "1e99", "9999", ",", '"'),
  );
  await fc.assert(
    fc.asyncProperty(damage, async ([at, cut, text]) => {
      const outcome = await read(DEATHS.slice(0, at) + text + DEATHS.slice(at + cut), EXPOSURES).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else
        expect(
          plain(outcome.experience.deaths)
            .flat()
            .every((count) => count >= 0 && count <= 1e12),
        ).toBe(true);
    }),
    { seed: 1, numRuns: 50 },
  );
});
