import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { expect, onTestFinished, test } from "vitest";
import { LIMITS } from "../../../src/io/table/limits.js";
import { csv, readWhole, refusal, save, xlsx } from "../sample-files.js";

const rows = Array.from({ length: 30_000 }, (_, at) => [at, Math.sin(at + 1)]);
const text = Buffer.from(csv([["id", "loss"], ...rows]));
const few = rows.slice(0, 50);
const arrow = tableFromArrays({ id: rows.map(([id]) => id), loss: rows.map(([, loss]) => loss) });

test.each([
  ["text", gzipSync(text), rows],
  ["text in two members", Buffer.concat([gzipSync(text.subarray(0, 1001)), gzipSync(text.subarray(1001))]), rows],
  ["an Arrow file", gzipSync(tableToIPC(arrow, "file")), rows],
  ["a workbook", gzipSync(xlsx({ Losses: [["id", "loss"], ...few] })), few],
])("gzipped %s gives the rows that were packed", async (_, bytes, expected) => {
  expect(JSON.stringify(await readWhole(save(bytes)))).toBe(JSON.stringify({ names: ["id", "loss"], rows: expected }));
});

test("a gzip file that is cut off, damaged or empty is refused", async () => {
  const packed = gzipSync(text);
  expect(await refusal(readWhole(save(packed.subarray(0, -100))))).toMatch(/gzip file is cut off or damaged/);
  packed[packed.length - 6] ^= 1;
  expect(await refusal(readWhole(save(packed)))).toMatch(/incorrect data check/);
  expect(await refusal(readWhole(save(gzipSync(""))))).toMatch(/is empty/);
});

test("unpacking stops at the limit", async () => {
  const { unpackedGzipBytes } = LIMITS;
  onTestFinished(() => void Object.assign(LIMITS, { unpackedGzipBytes }));
  Object.assign(LIMITS, { unpackedGzipBytes: 1000 });
  expect(await refusal(readWhole(save(gzipSync(text))))).toMatch(/more than the limit of 1,000 bytes/);
});
