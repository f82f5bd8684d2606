import fc from "fast-check";
import { expect, test } from "vitest";
import { writeCsv } from "../../src/io/csv-writer.js";
import { idFinder } from "../../src/io/table/ids.js";
import { readLossFile } from "../../src/pipeline/store/loss-file.js";
import { refusal, save, xlsx } from "../io/sample-files.js";

test.each([
  ["id and loss among other columns", "scenario,id,paths,loss\n0,007,10,1.5\n1,b,10,-2\n"],
  ["one other column of numbers", "Scenario ID;Comment;PV\n007;fine;1,5\nb;slow;-2\n"],
  ["no header", "007,1.5\nb,-2\n"],
  ["details above", "Seed,42\nPaths,100\nid,loss\n,-\n007,1.5\nb,-2\n"],
  ["a total below", "id,loss\n007,1.5\nb,(2)\nTotal,-0.5\n"],
  [
    "a workbook",
    xlsx({
      Losses: [
        ["Trial", "Loss"],
        ["007", 1.5],
        ["b", -2],
      ],
    }),
  ],
])("losses are read by id from a file with %s", async (_, content) => {
  const { ids, losses } = await readLossFile(save(content));
  expect([ids, [...losses]]).toEqual([
    ["007", "b"],
    [1.5, -2],
  ]);
});

test("only an apostrophe that guards against a formula is taken off an id", async () => {
  const { ids } = await readLossFile(
    save(`id,loss\n'=SUM(A1),1\n'-x,2\n'-3,3\n'a,4\n"'\rb",5\n-4,6\n'\tc,7\n''=d,8\n`),
  );
  expect(ids).toEqual(["=SUM(A1)", "-x", "'-3", "'a", "\rb", "-4", "\tc", "'=d"]);
});

test("repeated ids are listed with their rows", async () => {
  const message = await refusal(readLossFile(save("id,loss\na,1\nb,2\na,3\nb,4\nc,5\n")));
  expect(message).toContain('repeats 2 ids: "a" (rows 2, 4), "b" (rows 3, 5)');
});

test("a loss that is not a number is refused with its place, in the first row too", async () => {
  expect(await refusal(readLossFile(save("id,loss\na,1\nb,NaN\n")))).toMatch(/row 3, column 2 \("loss"\) is "NaN"/);
  expect(await refusal(readLossFile(save("id,loss\na,oops\nb,2\nc,3\n")))).toMatch(/row 2, column 2 .* is "oops"/);
});

test("of several columns of numbers, one must be named", async () => {
  const path = save("id,gross,net\na,1,2\nb,3,4\n");
  expect(await refusal(readLossFile(path))).toMatch(/"gross".*"net"/);
  expect([...(await readLossFile(path, { column: "NET" })).losses]).toEqual([2, 4]);
});

test("a file with no ids is refused", async () => {
  expect(await refusal(readLossFile(save("loss\n1\n2\n")))).toMatch(/needs a column of scenario ids/);
});

test("ids that the CSV writer wrote come back as they were", async () => {
  const id = fc.string({ unit: fc.constantFrom(..."'=+-@#|\t\r\n ,;\".1a"), minLength: 1 });
  const property = fc.asyncProperty(fc.uniqueArray(id, { minLength: 1 }), async (ids) => {
    const path = save("");
    await writeCsv(
      path,
      [
        { name: "id", cell: (row) => ids[row] },
        { name: "loss", cell: (row) => row + 0.5 },
      ],
      ids.length,
    );
    const file = await readLossFile(path);
    expect([file.ids, [...file.losses]]).toEqual([ids, ids.map((_, row) => row + 0.5)]);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("a comma that may or may not be decimal is not guessed at", async () => {
  expect(await refusal(readLossFile(save("id,loss\n1,15,5\n2,25,25\n")))).toMatch(/row 2, column 3 is "5"/);
  expect(await refusal(readLossFile(save("id\tloss\na\t1,034\n")))).toMatch(/row 2, column 2 is "1,034".*decimal/);
});

test("the separator is found where every id starts with #", async () => {
  const { ids, losses } = await readLossFile(save("id;loss\n# 12;2,5\n# 13;3,25\n"));
  expect([ids, [...losses]]).toEqual([
    ["# 12", "# 13"],
    [2.5, 3.25],
  ]);
});

test.each(["profit", "PnL", "P&L", "pv_pl", "Net gain", "profitLoss", "negative_loss", "-loss"])(
  "a column named %s is not taken for losses",
  async (name) => {
    expect(await refusal(readLossFile(save(`id,${name}\n1,2\n2,-3\n`)))).toMatch(/is named as a gain/);
  },
);

test("unequal weights are refused, unread columns are listed, and a name that says nothing is a warning", async () => {
  expect(await refusal(readLossFile(save("id,is_weight,loss\n1,0.4,2\n2,0.6,3\n")))).toMatch(
    /row 3, column 2 .* equally likely/,
  );
  expect((await readLossFile(save("id,weight,profit,loss\n1,0.5,1,2\n2,0.5,1,3\n"))).notes[0]).toBe(
    'Left out column 2 ("weight"), column 3 ("profit").',
  );
  expect((await readLossFile(save("id,result\n1,2\n2,3\n"))).notes[0]).toMatch(/count as the worst losses.*Check this/);
});

test("an id that a program saved as a float is found, unless that could be another's", () => {
  const find = idFinder(["1", "1000", "007", "2.0", "3.0", "3e0"]);
  expect(["1.0", "1.000000e+00", "1e3", "1,000", "1,0", "2", "3.0"].map(find)).toEqual([0, 0, 1, 1, 0, 3, 4]);
  expect(["7", "01", "1.5", "3"].map(find)).toEqual(Array(4).fill(undefined));
});

test.each([
  ["Loss (gain)", true],
  ["loss_net_of_fee_income", true],
  ["income_rider_loss", false],
])("a column named %s holds losses, with a warning: %s", async (name, isWarned) => {
  const { losses, notes } = await readLossFile(save(`id,${name}\n1,2\n2,-3\n`));
  expect([[...losses], /Check this/.test(notes.join())]).toEqual([[2, -3], isWarned]);
});
