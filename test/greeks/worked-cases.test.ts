import { expect, test } from "vitest";
import { estimateGreeks } from "../../src/greeks/estimate.js";
import { problemOf } from "../../src/greeks/run.js";
import { loadGreeksSpec } from "../../src/greeks/schema.js";
import { loadMortality } from "../../src/mortality/schema.js";
import { parseOverride } from "../../src/spec/overrides.js";

const HERE = { executor: { slots: 1, run: async (job, input) => job.run(job.input.parse(input)) }, onProgress() {} };

async function estimate(...settings) {
  const spec = await loadGreeksSpec("case-a", settings.map(parseOverride));
  return estimateGreeks(problemOf(spec, await loadMortality(spec.mortality)), HERE);
}

test("an eleventh outer path moves the standard error as it does that of a sample mean", async () => {
  const [[ten], [eleven]] = [await estimate("paths.outer=10"), await estimate("paths.outer=11")];
  const added = 11 * eleven.value - 10 * ten.value;
  const squares = 10 * 9 * ten.standardError ** 2 + (10 / 11) * (added - ten.value) ** 2;
  expect(squares).toBeGreaterThan(0);
  expect(eleven.standardError).toBeCloseTo(Math.sqrt(squares / (11 * 10)), 10);
});

test("where today's variance and rate are not their means, the bumped vega and rho are still the pathwise ones", async () => {
  const market = "market={variance: {initial: 0.09}, rate: {initial: 0.02}}";
  const rows = await estimate("methods=all", "paths.outer=200", market);
  for (const greek of ["vega", "rho"]) {
    const by = (name) => rows.find(({ quantity, method }) => quantity === greek && method === name);
    // The two share their paths, so they differ by less than the error of either.
    expect(Math.abs(by("bump").value - by("pathwise").value)).toBeLessThan(by("pathwise").standardError);
  }
});
