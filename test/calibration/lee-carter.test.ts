import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fitLeeCarter } from "../../src/calibration/lee-carter/fit.js";
import { calibrateMortality } from "../../src/calibration/lee-carter/run.js";
import { mean, variance } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { readDeathsFile } from "../../src/mortality/deaths-file/read.js";
import { BUILT_IN_MODEL, readModelFile } from "../../src/mortality/lee-carter-file.js";
import { save } from "../io/sample-files.js";
import { ROOT, tempFolder } from "../support/cli.js";

const DATA = join(ROOT, "..", "shared", "data", "deaths");
const TRUE = { alpha: [-5, -4.5, -4, -3], beta: [0.4, 0.3, 0.2, 0.1], kappa: [2.5, 1, 0.75, -0.5, -1.25, -2.5] };

function experienceOf(deaths, exposure = () => 1e5) {
  return {
    firstAge: 60,
    firstYear: 2000,
    deaths: deaths.map((row) => Float64Array.from(row)),
    exposures: deaths.map((row, age) => Float64Array.from(row, (_, year) => exposure(age, year))),
  };
}

function expected({ alpha, beta, kappa }) {
  return alpha.map((level, age) => kappa.map((index) => 1e5 * Math.exp(level + beta[age] * index)));
}

test("deaths that follow the model exactly give back its parameters, even with a cell left out", () => {
  const deaths = expected(TRUE);
  deaths[1][2] = 0;
  const fit = fitLeeCarter(experienceOf(deaths, (age, year) => (age === 1 && year === 2 ? 0 : 1e5)));
  for (const [name, values] of Object.entries(TRUE))
    expect(fit[name]).toEqual(values.map((value) => expect.closeTo(value, 7)));
  expect(fit).toMatchObject({ observations: 23, deviance: expect.closeTo(0, 7), drift: expect.closeTo(-1, 7) });
  expect(fit.volatility).toBeCloseTo(Math.sqrt(variance([-1.5, -0.25, -1.25, -0.75, -1.25])), 7);
});

test("the standard errors of α, β and κ are the spread of fits to Poisson noise", () => {
  const random = new RandomStream(["deaths"]);
  const noisy = () => expected(TRUE).map((row) => row.map((count) => count + Math.sqrt(count) * random.normal()));
  const fits = Array.from({ length: 300 }, () => fitLeeCarter(experienceOf(noisy())));
  const { standardErrors } = fitLeeCarter(experienceOf(expected(TRUE)));
  for (const name of Object.keys(TRUE)) {
    standardErrors[name].forEach((error, at) => {
      const values = fits.map((fit) => fit[name][at]);
      expect(Math.abs(Math.log(variance(values) / error ** 2))).toBeLessThan(4 * Math.sqrt(2 / 299));
      expect(Math.abs(mean(values) - TRUE[name][at])).toBeLessThan((4 * error) / Math.sqrt(300));
    });
  }
});

test.each([
  [
    "two years",
    [
      [5, 4],
      [6, 5],
    ],
    /cover 2 years/,
  ],
  [
    "a year with no deaths",
    [
      [5, 0, 4],
      [6, 0, 5],
    ],
    /2001 has no deaths/,
  ],
  [
    "an age with no deaths",
    [
      [5, 3, 4],
      [0, 0, 0],
    ],
    /age 61 has deaths in fewer than two years/,
  ],
  [
    "rates that never change",
    [
      [5, 5, 5],
      [9, 9, 9],
    ],
    /no volatility/,
  ],
  [
    "a likelihood with no maximum",
    [
      [900, 700, 600, 300, 200],
      [800, 750, 500, 350, 150],
      [3, 3, 0, 0, 0],
    ].map((row, age) => (age === 2 ? row : row.with(1, row[0]))),
    /did not converge.*age 62/,
  ],
])("%s is refused with the cause", (_, deaths, message) => {
  expect(() => fitLeeCarter(experienceOf(deaths))).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
  );
});

describe.skipIf(!existsSync(DATA))("on the Human Mortality Database's files", () => {
  test("England and Wales females give the separately checked fit, which is the built-in model", async () => {
    const options = {
      exposures: join(DATA, "EW_exposures_1x1_noheader.txt"),
      sex: "female",
      ages: "60-89",
      from: 1962,
      to: 2011,
    };
    const fit = fitLeeCarter((await readDeathsFile(join(DATA, "EW_deaths_1x1_noheader.txt"), options)).experience);
    expect(fit.logLikelihood).toBeCloseTo(-13077.04, 2);
    expect(fit.deviance).toBeCloseTo(10280.85, 2);
    expect(fit.drift).toBeCloseTo(-0.49706, 5);
    expect(fit.volatility).toBeCloseTo(0.87305, 5);
    expect(fit.kappa.at(-1)).toBeCloseTo(-14.233, 3);
    const { model: builtIn } = await readModelFile(BUILT_IN_MODEL);
    for (const name of ["alpha", "beta"])
      expect(builtIn[name]).toEqual(fit[name].map((value) => expect.closeTo(value, 5)));
  });

  test("at every age of the United Kingdom, with its empty cells, the fitted deaths add up to the real ones", async () => {
    const { experience, warnings } = await readDeathsFile(join(DATA, "UK_Deaths_1x1.txt"), {
      exposures: join(DATA, "UK_Exposures_1x1.txt"),
    });
    expect(warnings).toEqual([expect.stringContaining("110+"), expect.stringContaining("no exposure")]);
    const { alpha, beta, kappa } = fitLeeCarter(experience);
    experience.deaths.forEach((row, age) => {
      const fitted = experience.exposures[age].map(
        (exposure, year) => exposure * Math.exp(alpha[age] + beta[age] * kappa[year]),
      );
      expect(mean(fitted) / mean(row)).toBeCloseTo(1, 8);
    });
  });
});

test.each([1e3, 1e7])("rates given as the deaths of %d lives draw a warning, and deaths do not", async (lives) => {
  const warningsOf = async (scale) => {
    const rows = expected(TRUE).flatMap((row, age) =>
      row.map((count, year) => [2000 + year, 60 + age, (scale * count) / 1e5, lives].join()),
    );
    const path = save(["year,age,deaths,exposure", ...rows].join("\n"));
    return (await calibrateMortality(path, { out: tempFolder() })).warnings.join();
  };
  expect(await warningsOf(1)).toContain("hold rates, and not deaths?");
  expect(await warningsOf(lives)).not.toContain("hold rates");
});
