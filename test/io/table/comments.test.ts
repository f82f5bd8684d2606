import { expect, test } from "vitest";
import { openTable } from "../../../src/io/table/table.js";
import { readWhole, save } from "../sample-files.js";

test.each([
  ["id,loss\na,1\n# 12,2\nb,3\n", ["a", "# 12", "b"]],
  ["id,loss\na,1\n# 12,NaN\nb,3\n", ["a", "# 12", "b"]],
  ["id,loss\n## a,oops\nb,3\nc,4\n", ["## a", "b", "c"]],
  ['id loss\na 1\n"# 12" 2\nb 3\n', ["a", "# 12", "b"]],
])("a full row whose id starts with # is data in %j", async (content, ids) => {
  expect((await readWhole(save(content))).rows.map(([id]) => id)).toEqual(ids);
});

test("a header whose first name is # is a header", async () => {
  expect((await readWhole(save("#,loss\n1,2\n2,3\n"))).names).toEqual(["#", "loss"]);
});

test.each([
  ["id,loss\na,1\n# 12,\nb,3\n", '1 comment marked with "#", starting with row 3, "# 12"'],
  ["id loss\n# 2\na 1\n## 4\nb 3\n", '2 comments marked with "#", starting with row 2, "# 2"'],
  ["# 2\na 1\nb 3\n", '1 comment marked with "#", starting with row 1, "# 2"'],
  ["# made by hand\nid,loss\na,1\nb,3\n", null],
])("a comment is noted unless it is above the header, in %j", async (content, note) => {
  const table = await openTable(save(content));
  await table.forEachRow(() => {});
  expect([...table.notes]).toEqual(note ? [`Left out ${note}.`] : []);
});

test.each([
  ["# id,loss\n1,2\n2,3\n", ["id", "loss"]],
  ["# made today\n# id loss\n1 2\n2 3\n", ["id", "loss"]],
  ["# equity,bond\n1.5,2\n2.5,3\n", ["equity", "bond"]],
  ["# 0,1,2\n100,90,95\n100,104,99\n", ["0", "1", "2"]],
  ["# made today\n1 2\n2 3\n", ["", ""]],
  ["# made today, by me\n1,2.5\n2,3.5\n", ["", ""]],
])("numpy's header is told from a comment in %j", async (content, names) => {
  expect(await readWhole(save(content))).toMatchObject({ names, rows: { length: 2 } });
});
