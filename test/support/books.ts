// Small books and markets for tests.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadBook } from "../../src/contracts/book/load.js";
import { bookSchema } from "../../src/contracts/book/schema.js";
import { bookMarketSchema, loadMarket, makeBookMarket } from "../../src/markets/book-market.js";
import { runValue } from "../../src/value/run.js";
import { loadValueSpec } from "../../src/value/schema.js";
import { tempFolder } from "./cli.js";
import { overrides, resources } from "./resources.js";

export const DATA = fileURLToPath(new URL("../../../shared/data/", import.meta.url));
export const HAS_DATA = existsSync(DATA);

/** Nobody dies before Makeham's table closes. */
export const NO_DEATHS = { makeham: { a: 0, b: 0 } };

export const DATES = { sex: "M", birthDate: "1960-01-01", issueDate: "2025-01-01", valuationDate: "2025-01-01" };

export const THREE_INDICES = {
  type: "indices",
  indices: {
    large: { annualMean: [0.11, -0.03], annualVolatility: [0.11, 0.22] },
    small: { annualMean: [0.13, -0.05], annualVolatility: [0.15, 0.3] },
    bonds: { annualMean: 0.045, annualVolatility: 0.03 },
  },
  correlation: [
    [1, 0.8, -0.1],
    [0.8, 1, -0.2],
    [-0.1, -0.2, 1],
  ],
  switchProbability: [0.05, 0.2],
  rates: { curve: { 1: 0.02, 10: 0.035 }, annualVolatility: 0.01, correlation: { large: -0.2 } },
};

export const THREE_FUNDS = {
  equity: { indices: { large: 0.6, small: 0.4 }, fee: 0.004 },
  balanced: { indices: { large: 0.5, bonds: 0.5 }, fee: 0.02 },
  growth: { indices: { small: 1 } },
};

export const LAPSES = { rates: [0.02, 0.05, 0.2, 0.1], dynamic: { floor: 0.3, slope: 1.25, threshold: 0.9 } };

export async function marketOf(settings) {
  return makeBookMarket(await loadMarket(bookMarketSchema.parse(settings)));
}

export function bookOf(settings, indices = ["index"]) {
  return loadBook(bookSchema.parse(settings), indices);
}

export function fileWith(name, text) {
  const path = join(tempFolder(), name);
  writeFileSync(path, text);
  return path;
}

/** `value` on a built-in spec with these keys set. */
export async function valueWith(source, values, options = {}, using = resources()) {
  return runValue(await loadValueSpec(source, overrides(values)), using, options);
}
