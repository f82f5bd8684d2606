// A book's value today: the kernel beside a plain Numba loop, and Gan and Valdez's 190,000 policies as a whole command.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadBook } from "../dist/contracts/book/load.js";
import { FIGURE } from "../dist/contracts/book/value-job.js";
import { valueToday } from "../dist/contracts/book/value-today.js";
import { makeBookMarket } from "../dist/markets/book-market.js";
import { overrideOf } from "../dist/spec/overrides.js";
import { loadValueSpec } from "../dist/value/schema.js";
import { inTempFolder, tailnest } from "./command.js";
import { bestSeconds, onThisThread, processorClock, runPythonPeer, show } from "./measure.js";

const UNIT = "million policy-months/s";
const PATHS = 1000;
/** Enough for full batches, as in a large book. Numba takes every eighth, and so the same mix. */
const POLICIES = { ours: 2048, numbaTakesEvery: 8 };

const monthsOf = (rows) => rows.reduce((sum, { policy }) => sum + policy.end, 0);

/** Their funds and market, under the standard conventions and with dynamic lapses. */
async function problem() {
  const keys = { synthetic: POLICIES.ours, conventions: "standard", lapse: { rates: [0.02, 0.1, 0.05], dynamic: {} } };
  const overrides = Object.entries(keys).map(([key, value]) => overrideOf(`book.${key}`, value));
  const { book, market } = await loadValueSpec("gan-valdez", overrides);
  const { rows, basis } = await loadBook(book, Object.keys(market.indices));
  return { market, basis, rows, stream: [1, "bench"], paths: PATHS, greeks: false };
}

/** Numba's speed, and the largest gap between its value of a policy and ours on its paths, over the policy's size. */
async function numba(request, folder) {
  const { market, basis } = request;
  const rows = request.rows.filter((_, row) => row % POLICIES.numbaTakesEvery === 0);
  const [bookFile, pathFile] = ["book.json", "paths.bin"].map((name) => join(folder, name));
  const input = {
    policies: rows.map(({ policy }) => ({ ...policy, deathRates: [...policy.deathRates] })),
    basis,
    paths: PATHS,
    volatilities: Object.values(market.indices).map(({ annualVolatility }) => annualVolatility),
    correlation: market.correlation,
    curve: [...makeBookMarket(market).curve],
  };
  writeFileSync(bookFile, JSON.stringify(input));
  const peer = runPythonPeer("Numba", "numba_value.py", [bookFile, pathFile]);
  if (!peer) return { speed: Number.NaN, gap: Number.NaN };
  const growth = new Float32Array(new Uint8Array(readFileSync(pathFile)).buffer);
  const paths = { count: PATHS, months: growth.length / PATHS / input.volatilities.length, growth };
  const ours = await valueToday(onThisThread, { ...request, rows, paths });
  const gaps = rows.map(({ policy: { account, death, living } }, row) => {
    const size = Math.max(account, death?.amount ?? 0, living?.amount ?? 0, 1);
    return Math.abs(ours.byRow(row)(FIGURE.net).value - peer.values[row]) / size;
  });
  return { speed: (PATHS * monthsOf(rows)) / peer.seconds / 1e6, gap: Math.max(...gaps) };
}

export async function kernel() {
  const request = await problem();
  const speed = async (greeks) => {
    const seconds = await bestSeconds(() => valueToday(onThisThread, { ...request, greeks }), 2, processorClock);
    return (PATHS * monthsOf(request.rows)) / seconds / 1e6;
  };
  const peer = await inTempFolder((folder) => numba(request, folder));
  const [alone, withGreeks] = [await speed(false), await speed(true)];
  show("the value alone, one core, draws included", alone, UNIT);
  show("with five deltas and rho", withGreeks, UNIT);
  show("Numba, on paths that are already drawn", peer.speed, UNIT);
  show("the value alone / Numba", alone / peer.speed, "×", { atLeast: 10 });
  show("time with the Greeks / without", alone / withGreeks, "×", { atMost: 3 });
  show("largest gap from Numba on its paths, over the policy's size", 1e6 * peer.gap, "millionths", { atMost: 20 });
}

export async function wholeBook() {
  const run = (policies) =>
    tailnest(["value", "gan-valdez", "--threads", "2"], { "book.synthetic": policies, paths: PATHS });
  const [tenth, whole] = [await run(19_000), await run(190_000)];
  show("190,000 policies, every delta and rho, two threads: time", whole.wallSeconds, "s", { atMost: 300 });
  show("  processor time", whole.processorSeconds, "s");
  show("  peak memory", whole.megabytes, "MB", { atMost: 2000 });
  show("  time / that of a tenth of them", whole.wallSeconds / tenth.wallSeconds, "×", { atMost: 11 });
  show("  the same in processor time", whole.processorSeconds / tenth.processorSeconds, "×", { atMost: 11 });
  show("  standard error of the net value", (100 * whole.netStandardError) / whole.netValue, "%");
}

export default async function () {
  await kernel();
  await wholeBook();
}
