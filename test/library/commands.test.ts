import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { writeExampleBook } from "../../src/contracts/book/synthetic.js";
import { calibrate, compare, greeks, InputError, longevity, portfolio, value } from "../../src/index.js";
import { sets, tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";
import { SMALL } from "../support/runs.js";

const folder = tempFolder();
const here = { out: folder, threads: 1 };

function fileWith(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** A call that wrote into its caller's object would throw, or leave a value unmended. */
function frozen(keys) {
  for (const item of Object.values(keys)) if (typeof item === "object") frozen(item);
  return Object.freeze(keys);
}

async function printed(...args) {
  return JSON.parse(await commandOutput(folder, [...args, "--out", folder, "--json"]));
}

const history = fileWith("index.csv", "level\n100\n103\n101\n106\n104\n");
const BOOK = { book: { synthetic: "2" }, market: "gbm", paths: 16 };

test.each([
  ["value", value, BOOK, { fairFee: true, trace: "P1" }, ["--fair-fee", "--trace", "P1"]],
  ["greeks", greeks, { paths: { outer: 32 } }, { methods: "all" }, ["--methods", "all"]],
  [
    "longevity",
    longevity,
    { instrument: "k-call", scenarios: { count: 20 }, budget: 200, study: { budgets: [40], repeats: 2 } },
    { study: true },
    ["--study"],
  ],
])("%s of an object gives what the command prints for a file of it", async (name, call, keys, options, flags) => {
  const file = fileWith(`${name}.json`, JSON.stringify(keys));
  expect(await call(frozen(keys), { ...here, ...options, seed: 5 })).toEqual(
    await printed(name, file, ...flags, "--seed", "5"),
  );
});

test("value takes a built-in name and overrides", async () => {
  const set = { "tree.steps": 4 };
  const result = await value("gmab-binomial", { ...here, set });
  expect(result.method).toEqual({ type: "tree", steps: 4 });
  expect(result).toEqual(await printed("value", "gmab-binomial", ...sets(set)));
});

test("a call is not changed by what its caller does to the spec next", async () => {
  const spec = { contract: "gmab-tree", tree: { steps: 4 } };
  const pending = value(spec, here);
  spec.tree.steps = 5;
  expect((await pending).method.steps).toBe(4);
});

test("portfolio gives what the command prints, and an option overrides its key", async () => {
  const book = join(folder, "two.csv");
  await writeExampleBook(book);
  const settings = frozen({ method: "surrogate", scenarios: { count: 20 }, nested: { innerPaths: 16 } });
  const result = await portfolio(book, { ...here, settings, method: "nested" });
  expect(result).toMatchObject({ name: "two", method: "nested", scenarios: 20 });
  expect(result).toEqual(await printed("portfolio", book, ...sets(settings), "--method", "nested"));
});

test("calibrate gives what the command prints, for a market and for mortality", async () => {
  const save = join(folder, "fit.yaml");
  expect(await calibrate(history, { model: "gbm", save })).toEqual(
    await printed("calibrate", history, "--model", "gbm", "--save", save),
  );
  const rows = Array.from({ length: 40 }, (_, at) => [
    2000 + (at >> 2),
    60 + (at % 4),
    900 - 7 * at + 130 * (at % 4),
    1e5,
  ]);
  const deaths = fileWith("deaths.csv", ["year,age,deaths,exposure", ...rows].join("\n"));
  const fit = await calibrate(deaths, { model: "lee-carter", from: 2002, out: folder });
  expect(fit.from).toBe(2002);
  expect(fit).toEqual(await printed("calibrate", deaths, "--model", "lee-carter", "--from", "2002"));
});

const TINY = { ...SMALL, scenarios: { count: 100 }, stageTwo: { innerPaths: 16, margins: [0.1] } };

test("compare gives what the command prints", async () => {
  const onNote = vi.fn();
  const result = await compare(frozen(TINY), { ...here, onNote, vary: { "contract.premium": [1, 500] } });
  expect(result.runs.map((run) => run.value)).toEqual([1, 500]);
  expect(onNote).not.toHaveBeenCalledWith(expect.stringContaining("two values"));
  const file = fileWith("tiny.json", JSON.stringify(TINY));
  expect(result).toEqual(await printed("compare", file, "--vary", "contract.premium=1, 500"));
});

test("compare fits a caller's own proxy afresh in each repetition", async () => {
  const own = { name: "mine", fit: vi.fn(), predict: (rows) => rows.map(([first]) => first) };
  const { procedures } = await compare({ ...TINY, name: "own", proxies: [own] }, { ...here, repeat: 2 });
  expect(procedures[0].name).toBe("mine");
  expect(own.fit).toHaveBeenCalledTimes(2);
  expect(own.fit.mock.calls[0][1]).not.toEqual(own.fit.mock.calls[1][1]);
});

test("each call hears only its own doubts, and one that does not listen warns", async () => {
  const start = (name, onNote) =>
    value({ ...BOOK, name, market: fileWith(`${name}.yaml`, "type: gbm") }, { ...here, onNote });
  const warn = vi.spyOn(process, "emitWarning").mockReturnValue();
  const onNote = vi.fn();
  await Promise.all([start("heard", onNote), start("unheard")]);
  const warnings = warn.mock.calls.map(([text]) => text);
  warn.mockRestore();
  expect(onNote.mock.calls.flat()).toEqual([expect.stringContaining("/heard.yaml: has no interest rate")]);
  expect(warnings).toEqual([expect.stringContaining("/unheard.yaml: has no interest rate")]);
});

const endless = {};
endless.book = endless;

test.each([
  [() => value("glbw"), /Did you mean glwb/],
  [() => value(), /must be a path, a built-in name, or an object/],
  [() => value({ pahts: 16 }), /^the spec: unknown key pahts. Did you mean paths/],
  [() => value({ book: { policies: [{ birthDate: new Date() }] } }), /book.policies.0.birthDate is of the type Date/],
  [() => value(endless), /book holds itself/],
  [() => value("glwb", { fairfee: true }), /Did you mean fairFee/],
  [() => value("glwb", { fairFee: "no" }), /fairFee is "no", but must be true or false/],
  [() => value("glwb", { set: ["paths=16"] }), /must give values by key/],
  [() => value("glwb", { set: { paths: () => 16 } }), /paths is of the type Function/],
  [() => value("glwb", { signal: new AbortController() }), /must be an AbortSignal/],
  [() => value("glwb", null), /^options: .* must be a group of keys/],
  [() => greeks("case-a", { methods: "al" }), /^options.methods: .*Did you mean all/],
  [() => longevity({ budget: 10 }), /^the longevity spec: budget is 10/],
  [() => portfolio([{ id: 1 }]), /policies must be the path of a file/],
  [() => portfolio("book.csv", { sample: 1 }), /^options.sample: sample is 1/],
  [() => compare("gmwb-fast", { redraw: true }), /options.redraw needs options.repeat/],
  [() => compare("gmwb-fast", { vary: "seed=1,2" }), /must give lists of plain values by key/],
  [() => compare("gmwb-fast", { vary: { seed: [Number.NaN] } }), /must give lists of plain values by key/],
  [() => calibrate(history), /model/],
  [() => calibrate(history, { model: "indices", column: 1, columns: 1 }), /are alternatives/],
  [() => calibrate(history, { model: "rlsn" }), /Did you mean rsln/],
  [() => calibrate(history, { model: "gbm", regimes: 1 }), /options.regimes does not apply to options.model gbm/],
])("bad input %# is an InputError", async (call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a listener that throws rejects its call, and does not end the process", async () => {
  const onNote = () => {
    throw new Error("no doubts allowed");
  };
  const spec = { ...BOOK, name: "strict", market: fileWith("strict.yaml", "type: gbm") };
  await expect(value(spec, { ...here, onNote })).rejects.toThrow("no doubts allowed");
});
