import { describe, expect, test } from "vitest";
import { InnerKernel } from "../../src/kernels/inner.js";
import { normalCdf } from "../../src/math/normal.js";
import { RandomStream } from "../../src/math/random.js";
import { expectMean } from "../support/models.js";

const kernel = new InnerKernel();
const STEPS = 1000;

/** Columns 0 to 7 are the paths' normal draws, and 8 to 15 their uniform ones. */
function columnsOf(key, sampling, blocks) {
  kernel.start(key, [], []);
  const columns = Array.from({ length: 16 }, () => new Float64Array(blocks * STEPS));
  for (let block = 0; block < blocks; block++) {
    kernel.drawShocks(STEPS - 1, sampling).forEach((draw, at) => {
      columns[at % 16][block * STEPS + (at >> 4)] = draw;
    });
  }
  return columns;
}

function expectNormal(draws) {
  const powers = draws.slice();
  for (const moment of [0, 1, 0, 3, 0, 15]) {
    expectMean(powers, moment);
    for (let at = 0; at < draws.length; at++) powers[at] *= draws[at];
  }
  for (const cut of [-4, -3, -2, -0.5, 0, 1, 2, 3, 4]) {
    const chance = normalCdf(cut);
    let below = 0;
    for (let at = 0; at < draws.length; at++) if (draws[at] < cut) below++;
    expect(Math.abs(below - chance * draws.length)).toBeLessThan(4 * Math.sqrt(chance * (1 - chance) * draws.length));
  }
}

function expectUnrelated(a, b) {
  const [products, squares] = [new Float64Array(a.length), new Float64Array(a.length)];
  for (let at = 0; at < a.length; at++) {
    products[at] = a[at] * b[at];
    squares[at] = (a[at] * a[at] - 1) * (b[at] * b[at] - 1);
  }
  expectMean(products, 0);
  expectMean(squares, 0);
}

const standardised = (uniforms) => uniforms.map((u) => (u - 0.5) * Math.sqrt(12));

describe.each([
  ["independent", 8],
  ["shared", 4],
])("the kernel's %s draws", (sampling, lanes) => {
  const columns = columnsOf([1, "draws"], sampling, 1000 / lanes);

  test("have the moments and tails of a normal", () => {
    const draws = new Float64Array(1_000_000);
    for (let lane = 0; lane < lanes; lane++) draws.set(columns[lane], lane * columns[0].length);
    expectNormal(draws);
  });

  test("are independent between lanes, between months, and of the switching draws", () => {
    for (let a = 0; a < lanes; a++) {
      for (let b = 0; b < a; b++) expectUnrelated(columns[a], columns[b]);
      expectUnrelated(columns[a].subarray(1), columns[a]);
      expectUnrelated(columns[a], standardised(columns[8 + a]));
    }
  });

  test("switch on uniform draws from 0 up to 1", () => {
    expect(columns[8].every((u) => u >= 0 && u < 1)).toBe(true);
    expectMean(
      columns[8].map((u) => (u < 0.04 ? 1 : 0)),
      0.04,
    );
  });

  test("are independent between neighbouring scenarios and stages, from the very first", () => {
    const first = (key) => {
      kernel.start(key, [], []);
      return kernel.drawShocks(1, sampling)[16];
    };
    const stage = (name) => Float64Array.from({ length: 5000 }, (_, scenario) => first([1, name, scenario]));
    const [one, two] = [stage("stage-one"), stage("stage-two")];
    expectUnrelated(one.subarray(1), one);
    expectUnrelated(one, two);
  });
});

test("shared draws come in antithetic pairs", () => {
  const columns = columnsOf([2], "shared", 1);
  for (let lane = 0; lane < 4; lane++) expect(columns[4 + lane]).toEqual(columns[lane].map((x) => -x));
});

test("the outer scenarios' stream has the moments and tails of a normal", () => {
  const stream = new RandomStream([1, "outer"]);
  expectNormal(new Float64Array(1_000_000).map(() => stream.normal()));
});

test("keys that repeat each other's digits name different streams", () => {
  expect(new Set([[1], [11], [1, 1], ["1"], [0]].map((key) => new RandomStream(key).uniform())).size).toBe(5);
});
