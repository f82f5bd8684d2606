import { expect, onTestFinished, test } from "vitest";
import { remarks } from "../../src/input/remarks.js";
import { readForwardRates } from "../../src/markets/curve-file.js";
import { type Cell, csv, refusal, save, xlsx } from "../io/sample-files.js";

const RATES = Array.from({ length: 14 }, (_, at) => (200 + at) / 10_000);
const rows = (names: string[], label: (at: number) => Cell, scale = 1): Cell[][] => [
  names,
  ...RATES.map((rate, at) => [label(at), scale * rate]),
];
const read = (table: Cell[][]) => readForwardRates(save(csv(table)), undefined);
const iso = (month: number, day = 1): string => new Date(Date.UTC(2025, month, day)).toISOString().slice(0, 10);

test.each<[string, (at: number) => Cell]>([
  ["date", (at) => iso(at)],
  ["date", (at) => iso(at).split("-").reverse().join("/")],
  ["date", (at) => iso(at).replace(/-01$|-/g, "")],
  ["date", (at) => Date.parse(iso(at)) / 86_400_000 + 25_569],
  ["tenor", (at) => (at === 11 ? "1Y" : `${at + 1}M`)],
])("months may be labelled in a column %s, case %#", async (name, label) => {
  expect(await read(rows([name, "forward"], label))).toEqual(RATES);
});

test.each<[string, (at: number) => Cell, RegExp]>([
  ["date", (at) => iso(13 - at), /row 3, .* must be in 2026-03/],
  ["date", (at) => iso(0, at + 1), /row 3, .* must be in 2025-02/],
  ["as of", (at) => iso(12 * at), /row 3, .* must be in 2025-02/],
  ["tenor", (at) => `${at + 1}Y`, /row 2, .* is "1Y", but must be month 1/],
  ["point", (at) => `${3 * at + 3}M`, /row 2, .* must be month 1/],
])("rows that are not one month after another are refused: %s, case %#", async (name, label, message) => {
  expect(await refusal(read(rows([name, "rate"], label)))).toMatch(message);
});

test("zero rates, small percentages and another sheet are warnings", async () => {
  const heard: unknown[] = [];
  const hear = (note: unknown) => heard.push(note);
  remarks.subscribe(hear);
  onTestFinished(() => void remarks.unsubscribe(hear));
  const path = save(xlsx({ Spot: rows(["month", "spot rate"], Number, 10), Forward: rows(["month", "rate"], Number) }));
  expect(await readForwardRates(path, undefined, "Forward")).toEqual(RATES);
  expect(heard.join()).not.toMatch(/Check this/);
  await readForwardRates(path, undefined);
  expect(heard.join()).toMatch(/not "Forward".*its name says otherwise.*Are they percentages/);
});
