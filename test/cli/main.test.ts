import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, refusal, sets, tailnest, tailnestJson, tempFolder } from "../support/cli.js";
import { SMALL } from "../support/runs.js";

const small = ["gmwb-quick", ...sets(SMALL)];

test("one thread and two give the same results and files, bit for bit, and another seed gives others", async () => {
  const networks = [
    { type: "fnn", units: [6], epochs: 2 },
    ...["rnn", "lstm"].map((type) => ({ type, units: [5, 2], epochs: 2 })),
  ];
  const [one, two] = [tempFolder(), tempFolder()];
  const flags = [...small, ...sets({ proxies: ["mlr", "delta", "mixture-lr", ...networks] })];
  const [first, second] = await Promise.all(
    [one, two].map((folder, at) => tailnestJson(folder, "run", ...flags, "--threads", `${at + 1}`)),
  );
  expect(second).toEqual(first);
  const stored = filesUnder(one).filter((file) => !/times.json|report.html/.test(file));
  for (const file of stored)
    expect(readFileSync(join(two, file)).equals(readFileSync(join(one, file))), file).toBe(true);

  const { code, stdout, stderr } = await tailnest(one, "run", ...small, "--seed", "0");
  expect(code).toBe(0);
  expect(stdout).toMatch(/found +VaR +CVaR/);
  expect(stderr).toMatch(/stage one: done in/);
  expect(JSON.parse(readFileSync(join(one, first.files.results), "utf8")).truth.cvar).not.toBe(first.truth.cvar);
});

test.each([
  [["run", "gmwb-quik"], /Did you mean gmwb-quick\?/],
  [["run", "gmwb-quick", "--threads", "0"], /--threads/],
  [
    ["run", "gmwb-quick", "--set", "risk.level=95"],
    /^error: --set risk.level=95: risk.level is 95, but must be between 0 and 1. Did you mean 0.95\?\n$/,
  ],
  [["run", "gmwb-quick", "--out", "taken/below"], /cannot write taken.below.*a file stands where a folder is needed/],
  [["estimate", "gmwb-quick"], /dataset.arrow does not exist/],
  [["compare", "gmwb-quick"], /--vary/],
  [["export", "taken", "--to", "out.csv"], /not an Arrow file/],
])("%j is refused, and writes nothing", async (args, message) => {
  const folder = tempFolder();
  writeFileSync(join(folder, "taken"), "");
  expect(await refusal(folder, ...args)).toMatch(message);
  expect(filesUnder(folder)).toEqual(["taken"]);
});

test("training that diverges is refused, and leaves no model and no checkpoint", async () => {
  const folder = tempFolder();
  expect(await refusal(folder, "run", ...small, ...sets({ proxies: [{ type: "fnn", learningRate: 1e6 }] }))).toMatch(
    /diverged/,
  );
  expect(filesUnder(folder)).toEqual(["datasets/small/dataset.arrow"]);
});

test("a stack trace appears with --verbose", async () => {
  expect((await tailnest(tempFolder(), "run", "nothing.yaml", "--verbose")).stderr).toMatch(/\n\s+at /);
});
