import { expect, test } from "vitest";
import { readScenarioFile } from "../../../src/markets/scenario-file/read.js";
import { csv, expectReturns, levelsOf, logReturns, numbered, refusal, save } from "../../io/sample-files.js";

const returns = logReturns(12, 24);
const cumulative = returns.map((path) => levelsOf(path, 1));

function long(header: string, paths: number[][]): string {
  return save(csv([[header], ...paths.flatMap((path, id) => path.map((value, time) => [id + 1, time, value]))]));
}

function wide(firstTime: number, paths: number[][]): string {
  const header = ["", ...numbered("", firstTime, firstTime + paths[0].length - 1)];
  return save(csv([header, ...paths.map((path, id) => [id, ...path])]));
}

test.each(["time (years)", "Time in years", "t [yr]"])("whole numbers under %s are not months", async (name) => {
  expect(await refusal(readScenarioFile(long(`scenario,${name},S`, cumulative)))).toMatch(/count years/);
});

test.each([
  ["cumulative log return", Math.log, /cumulative log returns.*exp\(value\).*--values/],
  ["cum_ret", (factor: number) => factor - 1, /cumulative returns.*1 \+ value.*--values/],
])("returns since time 0, named %s, are refused as such", async (name, fromFactor, message) => {
  const paths = cumulative.map((path) => path.map(fromFactor));
  const path = long(`scenario,month,${name}`, paths);
  expect(await refusal(readScenarioFile(path))).toMatch(message);
  const { notes } = await readScenarioFile(path, { values: "log-returns", allowImplausible: true });
  expect(notes.join()).toMatch(/Check this: their name says that they are cumulative/);
});

test("cumulative factors named as cumulative returns are levels", async () => {
  expectReturns((await readScenarioFile(long("scenario,month,cumulative return", cumulative))).returns, returns.flat());
});

test.each([1, 12])("%i paths without their leading 1 warn of a lost month only under time 0", async (count) => {
  const paths = cumulative.slice(0, count).map((path) => path.slice(1));
  const fromZero = await readScenarioFile(wide(0, paths));
  expect(fromZero.months).toBe(23);
  expect(fromZero.notes.join()).toMatch(/Check this: .* number the months from 1/);
  for (const path of [wide(1, paths), wide(0, cumulative.slice(0, count))]) {
    const file = await readScenarioFile(path);
    expectReturns(file.returns, returns.slice(0, count).flat());
    expect(file.notes.join()).not.toMatch(/Check this/);
  }
});

test("monthly factors times 100 are not taken for levels unless the option says so", async () => {
  const paths = returns.map((path) => path.map((value) => 100 * Math.exp(value)));
  expect(await refusal(readScenarioFile(wide(1, paths)))).toMatch(/factors times 100. Divide them by 100/);
  const { notes } = await readScenarioFile(wide(1, paths), { values: "levels" });
  expect(notes.join()).toMatch(/Check this: .*factors times 100/);
});

function labelled(ids: string[]): string {
  return save(csv([["id", ...numbered("", 0, 24)], ...ids.map((id, at) => [id, ...cumulative[at]])]));
}

test.each(["Mean,StDev", "Max", "Std. Dev.,95th percentile,CTE 95", "count,mean,std,min,25%,50%,75%,max"])(
  "closing rows labelled %s are left out, each with a note",
  async (block) => {
    const labels = block.split(",");
    const { ids, notes } = await readScenarioFile(labelled(["p1", "p5", "p95", ...labels]));
    expect(ids).toEqual(["p1", "p5", "p95"]);
    for (const label of labels) expect(notes.join()).toContain(`"${label}", below the table`);
  },
);

test("a summary's label with data below it is kept, with a note", async () => {
  const { ids, notes } = await readScenarioFile(labelled(["1", "Mean", "2"]));
  expect(ids).toEqual(["1", "Mean", "2"]);
  expect(notes.join()).toContain('Kept row 3, "Mean"');
});

test("min and max are scenarios where there are no others, and in a long file", async () => {
  expect((await readScenarioFile(labelled(["min", "median", "max"]))).count).toBe(3);
  const rows = ["base", "max"].flatMap((id, at) => cumulative[at].map((value, time) => [id, time, value]));
  expect((await readScenarioFile(save(csv([["scenario,month,S"], ...rows])))).ids).toEqual(["base", "max"]);
});
