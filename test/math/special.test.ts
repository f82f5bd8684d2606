import { readFileSync } from "node:fs";
import stdlibErfc from "@stdlib/math-base-special-erfc";
import stdlibErfcinv from "@stdlib/math-base-special-erfcinv";
import stdlibGammaln from "@stdlib/math-base-special-gammaln";
import fc from "fast-check";
import { expect, test } from "vitest";
import { erfc, erfcinv, gammaln } from "../../src/math/special.js";

const built = (name: string): string => readFileSync(new URL(`../../dist/math/${name}`, import.meta.url), "utf8");

test.each([
  ["erfc", erfc, stdlibErfc, -30, 30],
  ["erfcinv", erfcinv, stdlibErfcinv, 0, 2],
  ["gammaln", gammaln, stdlibGammaln, -50, 500],
])("the bundled %s gives the same bits as its package", (_, bundled, original, low, high) => {
  const spread = fc.integer({ min: 0, max: 1e9 }).map((step) => low + ((high - low) * step) / 1e9);
  const same = fc.property(fc.oneof(spread, fc.double()), (x) => Object.is(bundled(x), original(x)));
  fc.assert(same, { seed: 1, numRuns: 2000 });
});

test("the bundle needs no package, and carries the licences of those it holds", () => {
  expect(built("special.js") + built("special.d.ts")).not.toMatch(/(from|import|require\()\s*["']@stdlib/);
  expect(built("special.js")).toContain("Sun Microsystems");
  for (const words of ["math-base-special-erfcinv", "The Stdlib Authors", "Apache License", "Boost Software License"])
    expect(built("special.js.LICENSE.txt")).toContain(words);
});
