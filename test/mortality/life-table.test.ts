import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/input/error.js";
import { deathProbabilities } from "../../src/mortality/life-table.js";
import { loadMortality, mortalitySchema } from "../../src/mortality/schema.js";
import { ROOT, tempFolder } from "../support/cli.js";

const TABLES = join(ROOT, "..", "shared", "data", "tables");
const folder = tempFolder();
const load = (settings) => loadMortality(mortalitySchema.parse(settings));
const rates = (...request) => Array.from(deathProbabilities(...request));

function fromText(text, settings = {}) {
  writeFileSync(join(folder, "table"), text);
  return load({ table: join(folder, "table"), ...settings });
}

const XTBML = `<?xml version="1.0"?>
<XTbML><ContentClassification><ContentType>Annuitant Mortality</ContentType><TableName>A &amp; B</TableName>
</ContentClassification><Table><MetaData><ScalingFactor>0</ScalingFactor>
<AxisDef><AxisName>Age</AxisName><MinScaleValue>60</MinScaleValue></AxisDef>
<AxisDef><AxisName>Duration</AxisName><MinScaleValue>1</MinScaleValue></AxisDef></MetaData><Values>
<Axis t="60"><Axis><Y t="1">0.01</Y><Y t="2">0.02</Y></Axis></Axis>
<Axis t="61"><Axis><Y t="1">0.015</Y><Y t="2"></Y></Axis></Axis></Values></Table>
<Table><Values><Axis><Y t="62">0.3</Y><Y t="63">0.4</Y></Axis></Values></Table></XTbML>`;

const EXPORT = `Table Name:,A & B\nContent Type:,Annuitant Mortality\n\nTable # ,1\nScaling Factor:,0
"Row, Column (if applicable)->AxisName:",Age,Duration\n\nRow\\Column,1,2\n60,0.01,0.02\n61,0.015,\n
Table # ,2\n"Row, Column (if applicable)->AxisName:",Age\n\nRow\\Column,1,\n62,0.3,\n63,0.4,\n`;

test("the default law gives the survival that its force of mortality integrates to", async () => {
  const survival = rates(await load(undefined), 65, 10).reduce((alive, rate) => alive * (1 - rate), 1);
  let hazard = 0;
  for (let step = 0.5; step < 10_000; step++) hazard += (0.00022 + 2.7e-6 * 1.124 ** (65 + step / 1000)) / 1000;
  expect(survival).toBeCloseTo(Math.exp(-hazard), 9);
});

test("improvement starts in the second year, and leaves a closing q of 1 alone", async () => {
  const mortality = await fromText("age,q\n60,0.5\n61,0.5\n62,1\n", { improvement: 0.1 });
  expect(rates(mortality, 60, 5)).toEqual([0.5, 0.45, 1, 1, 1]);
});

test.each([
  ["XTbML", XTBML],
  ["the CSV export", EXPORT],
])("a select life in %s moves on to the ultimate rates", async (_, text) => {
  const mortality = await fromText(text);
  expect(mortality.table.name).toBe("A & B");
  expect(rates(mortality, 60, 4)).toEqual([0.01, 0.02, 0.3, 0.4]);
  expect(rates(mortality, 61, 2)).toEqual([0.015, 0.3]);
  expect(rates(mortality, 61, 2, 1)).toEqual([0.02, 0.3]);
});

test("a select period of one year in the CSV export is not taken for ultimate rates", async () => {
  const mortality = await fromText(EXPORT.replace("1,2\n60,0.01,0.02\n61,0.015,", "1\n61,0.015\n62,0.025"));
  expect(rates(mortality, 61, 3)).toEqual([0.015, 0.3, 0.4]);
  expect(rates(mortality, 62, 2)).toEqual([0.025, 0.4]);
});

test("the column of q is found by its name, or chosen", async () => {
  expect(rates(await fromText("Age,lx,qx\n60,1000,0.1\n61+,900,0.2\n"), 60, 2)).toEqual([0.1, 0.2]);
  const bySex = "age;male;female\n60;0,2;0,1\n61;0,4;0,3\n";
  expect(rates(await fromText(bySex, { column: "female" }), 60, 2)).toEqual([0.1, 0.3]);
  await expect(fromText(bySex)).rejects.toThrow(/"male", "female". Choose one with mortality.column/);
});

test("an age outside the table is named, with the table's range", async () => {
  const mortality = await fromText("60,0.1\n61,0.2\n63,0.3\n");
  expect(() => rates(mortality, 59, 1)).toThrow(/age 59 is outside .* from age 60 to 63/);
  expect(() => rates(mortality, 63, 2)).toThrow(/age 64 is outside .* A life aged 63 reaches it/);
  expect(() => rates(mortality, 60, 4)).toThrow(/age 62 .* has no rate for it/);
});

test.each([
  ["age,q\n60,0.9\n61,10.5\n", /row 3: q at age 61 is 10.5, .* per thousand/],
  ["age,lx\n60,100000\n61,99000\n", /numbers of survivors/],
  ["age,px\n60,0.99\n61,0.98\n", /falls from 0.99 at age 60 to 0.98 at age 61. Are these chances of surviving/],
  ["60,1\n61,0.99\n62,0.97\n", /chances of surviving/],
  ["age,mx\n60,0.1\n61,0.2\n", /"mx" holds death rates/],
  ["age,q\n60,0.1\n61,-0.2\n", /q at age 61 is -0.2/],
  ["age,q\n60,0.1\n61,\n62,0.2\n", /q at age 61 is empty/],
  ["age,q\n60,0.1\n60.5,0.2\n", /row 3: the age is 60.5/],
  ["age,q\n60,0.1\n60,0.2\n", /age 60 has a second rate/],
  ["q\n0.1\n0.2\n", /needs a column of ages and a column of q/],
  ["<html></html>", /must be XTbML/],
  [XTBML.slice(0, -30), /not valid XML/],
  [XTBML.replace("0.3", "300"), /line 8: q at age 62 is 300/],
  [XTBML.replace("Annuitant Mortality", "Projection Scale"), /content type is "Projection Scale"/],
  [XTBML.replace("Duration", "Year"), /by "Age" and "Year"/],
  [EXPORT.replace("Factor:,0", "Factor:,3"), /scaling factor is "3"/],
])("faulty table %# is refused with its cause", async (text, message) => {
  await expect(fromText(text)).rejects.toThrow(message);
});

test("a damaged table is refused as bad input, or still holds only probabilities", async () => {
  const damage = [fc.constantFrom(XTBML, EXPORT), fc.nat(600), fc.nat(12), fc.string({ maxLength: 4 })];
  const property = fc.asyncProperty(...damage, async (text, at, cut, put) => {
    const result = await fromText(text.slice(0, at) + put + text.slice(at + cut)).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
    else expect([result.table.ultimate, result.table.select].flat(2).every((q) => q >= 0 && q <= 1)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

describe.skipIf(!existsSync(TABLES))("published tables", () => {
  test.each([
    ["t2349_RMC00.xml", 65, 0.011072, 120],
    ["t1698_IAM1996_female.xml", 65, 0.005762, 115],
    ["t1699_IAM1996_male.xml", 65, 0.010564, 115],
    ["gan_1996iammale.csv", 5, 0.00031, 115],
    ["soa_export_t17.csv", 99, 0.64743, 100],
  ])("%s has at age %i the rate %f, and closes at %i", async (file, age, rate, last) => {
    const found = rates(await load({ table: join(TABLES, file) }), age, 130 - age);
    expect([found[0], age + found.indexOf(1)]).toEqual([rate, last]);
  });

  test("the 2001 VBT is lighter than its ultimate rates when newly selected, and joins them after 25 years", async () => {
    const mortality = await load({ table: join(TABLES, "t1152_VBT2001_select.xml") });
    const found = rates(mortality, 40, 40);
    expect(mortality.table.select.map((row) => row.length)).toEqual([...Array(97).fill(25), 24, 23, 22, 21]);
    expect(found[0]).toBeLessThan(mortality.table.ultimate[40] / 2);
    expect(found.slice(25)).toEqual(mortality.table.ultimate.slice(65, 80));
  });
});
