import { describe, expect, test } from "vitest";
import { remarks } from "../../src/input/remarks.js";
import { deathProbabilities } from "../../src/mortality/life-table.js";
import { loadMortality, mortalitySchema } from "../../src/mortality/schema.js";
import { csv, hasPublicData, PUBLIC_DATA, refusal, save, xlsx } from "../io/sample-files.js";

const span = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const q = (age, share = 1) => share * 0.008 * 1.1 ** (age - 60);
const load = (settings, sex = undefined) => loadMortality(mortalitySchema.parse(settings), sex);
const from65 = async (content, settings = {}, sex = undefined) => [
  ...deathProbabilities(await load({ table: save(content), ...settings }, sex), 65, 20),
];
const expected = (share = (_year) => 1) => span(0, 19).map((year) => q(65 + year, share(year)));

/** A part has a description, rows of an age and its rates, and perhaps the ends of an axis of durations. */
const FORMATS = {
  XTbML(parts, content = "Annuitant Mortality") {
    const axis = (name, [least, most]) =>
      `<AxisDef><AxisName>${name}</AxisName><MinScaleValue>${least}</MinScaleValue><MaxScaleValue>${most}</MaxScaleValue></AxisDef>`;
    const ys = (pairs) => `<Axis>${pairs.map(([at, rate]) => `<Y t="${at}">${rate}</Y>`).join("")}</Axis>`;
    const values = (rows) =>
      rows[0].length === 2
        ? ys(rows)
        : rows
            .map(([age, ...rates]) => `<Axis t="${age}">${ys(rates.map((rate, at) => [at + 1, rate]))}</Axis>`)
            .join("");
    const tables = parts.map(
      ([text, rows, durations]) =>
        `<Table><MetaData><TableDescription>${text}</TableDescription>${axis("Age", [0, 0])}${durations ? axis("Duation", durations) : ""}</MetaData><Values>${values(rows)}</Values></Table>`,
    );
    return `<XTbML><ContentClassification><ContentType>${content}</ContentType></ContentClassification>${tables.join("")}</XTbML>`;
  },
  "the CSV export": (parts, content = "Annuitant Mortality") =>
    csv([
      ["Content Type:", `"${content}"`],
      ...parts.flatMap(([text, rows, durations]) => [
        ["Table # ", 1],
        ["Table Description:", text],
        ["MinScaleValue:", 0, durations?.[0] ?? ""],
        ["Row\\Column", ...span(1, rows[0].length - 1)],
        ...rows,
      ]),
    ]),
};
const byAge = (share = 1, shift = 0, ages = span(55, 95)) => ages.map((age) => [age, q(age + shift, share)]);
const selectShare = (year) => Math.min(1, 0.5 + year / 10);

describe.each(Object.entries(FORMATS))("in %s", (_, write) => {
  const ultimate = ["Ultimate", byAge(), [7, 7]];
  const bySelection = span(55, 80).map((age) => [age, ...span(0, 5).map((year) => q(age + year, selectShare(year)))]);
  const byAttained = (last) =>
    span(55, 80).map((age) => [age, ...span(0, 5).map((year) => (age - year > last ? "" : q(age, selectShare(year))))]);

  test.each([
    ["as usual", [["Select", bySelection, [1, 6]], ultimate]],
    [
      "with ultimate rates by issue age",
      [
        ["Select", bySelection, [1, 6]],
        ["Ultimate", byAge(1, 6, span(55, 80))],
      ],
    ],
    ["by attained age, as described", [["values of q[x-t]+t", byAttained(80), [1, 6]], ultimate]],
    ["by attained age, as its last rows show", [["Select", byAttained(75), [1, 6]], ultimate]],
  ])("a select table laid out %s gives the same rates", async (_layout, parts) => {
    expect(await from65(write(parts))).toEqual(expected(selectShare));
  });

  test("a select period of one year is told from the ultimate rates by its axis", async () => {
    expect(
      await from65(
        write([
          ["Select", byAge(0.5), [1, 1]],
          ["Ultimate", byAge(), [2, 2]],
        ]),
      ),
    ).toEqual(expected((year) => (year === 0 ? 0.5 : 1)));
  });

  test("several tables are named, and one is picked by its words or number", async () => {
    const file = write([
      ["RP Total-Employee", byAge(0.7)],
      ["RP Total-Healthy Annuitant", byAge()],
      ["RP Total-Disabled", byAge(1.5)],
    ]);
    expect(await refusal(from65(file))).toMatch(
      /"Employee", "Healthy Annuitant", "Disabled". Choose one with mortality.column/,
    );
    for (const column of ["healthy", 2, "RP Total-Healthy Annuitant"])
      expect(await from65(file, { column })).toEqual(expected());
  });

  test("accidental deaths are refused, and a projection scale is read only as one", async () => {
    expect(await refusal(from65(write([ultimate], "ADB")))).toMatch(/mortality from all causes/);
    const scale = save(write([["G", span(55, 95).map((age) => [age, 0.01])]], "Projection Scale"));
    const improvement = { table: scale, baseYear: 2020, valuationYear: 2020 };
    expect(await from65(write([ultimate]), { improvement })).toEqual(
      expected().map((rate, year) => rate * 0.99 ** year),
    );
    expect(await refusal(load({ improvement: { ...improvement, table: save(write([ultimate])) } }))).toMatch(
      /must be a projection scale/,
    );
  });
});

test.each([
  ["age,q", (age) => 0.6 + age / 300, /Are these factors/],
  ["age,q", (age) => q(age, 0.02), /one cause of death/],
  ["age,q", (age) => Math.min(0.015, (100 - age) / 2000), /an improvement scale/],
  ["age,accidental death", q, /accidental deaths/],
  ["age,lapse rate", q, /something other than mortality/],
  ["issue age,q", q, /by attained age/],
  ["policy year,q", q, /by attained age/],
])("a table %# under the header %s is refused as something else", async (header, rate, cause) => {
  expect(await refusal(from65(csv([[header], ...span(55, 95).map((age) => [age, rate(age)])])))).toMatch(cause);
});

test("a flat rate is read, and so is a table with no rates at its ends", async () => {
  expect(await from65(csv(span(55, 95).map((age) => [age, 0.001])))).toEqual(Array(20).fill(0.001));
  expect(await from65(csv([["age", "q"], [53, "#N/A"], [54, ""], ...byAge(), [96, "NA"]]))).toEqual(expected());
});

test.each([
  [
    "rows",
    csv([
      ["age,sex,rate"],
      ...span(55, 95).flatMap((age) => [
        [age, "M", q(age)],
        [age, "F", q(age, 0.7)],
      ]),
    ]),
  ],
  ["columns", csv([["age,qx_male,qx_female"], ...span(55, 95).map((age) => [age, q(age), q(age, 0.7)])])],
  ["sheets", xlsx({ Males: byAge(), Females: byAge(0.7) })],
])("of two sexes in %s, the column or else the life's own sex picks one", async (_, file) => {
  expect(await from65(file, { column: "female" }, "male")).toEqual(expected(() => 0.7));
  expect(await from65(file, {}, "female")).toEqual(expected(() => 0.7));
  expect(await from65(file, {}, "male")).toEqual(expected());
});

describe("an improvement scale", () => {
  const table = save("age,q\n65,0.1\n66,0.2\n67,0.3\n68,0.4\n69,1\n");
  const scale = (rows = "65,0.02,0.01\n66,0.01,0.03\n67,0,0.01") => ({
    table: save(`age,male,female\n${rows}\n`),
    baseYear: 2012,
  });

  test("counts the years from its base, at the attained age's rate for the sex, and stays at a last 0", async () => {
    const [male, female] = await Promise.all(
      ["male", "female"].map((sex) => load({ table, improvement: scale() }, sex)),
    );
    expect([...deathProbabilities(male, 65, 5, 0, 2026)]).toEqual([0.1 * 0.98 ** 14, 0.2 * 0.99 ** 15, 0.3, 0.4, 1]);
    expect([...deathProbabilities(female, 66, 2, 0, 2012)]).toEqual([0.2, 0.3 * 0.99]);
    expect(() => deathProbabilities(female, 65, 4, 0, 2026)).toThrow(/age 68 is outside the improvement scale/);
    expect(() => deathProbabilities(male, 65, 1)).toThrow(/Set improvement.valuationYear/);
  });

  test("is refused in percent, or with two sexes and no way to choose", async () => {
    expect(await refusal(load({ table, improvement: scale("65,1.5,1.3\n66,1.5,1.3") }, "male"))).toMatch(
      /Is it in percent/,
    );
    expect(await refusal(load({ table, improvement: scale() }))).toMatch(
      /Choose one with mortality.improvement.column/,
    );
  });
});

describe.skipIf(!hasPublicData)("published tables in ../shared/data", () => {
  const published = (file, settings = {}, sex = undefined) =>
    load({ table: `${PUBLIC_DATA}tables/${file}`, ...settings }, sex);

  test("the 1975-80 table has 0.07902 at age 80, and factors are refused", async () => {
    expect((await published("t3601.xml")).table.ultimate[80]).toBe(0.07902);
    expect(await refusal(published("t3139.xml"))).toMatch(/Are these factors/);
  });

  test.each([
    ["t1041.xml", 18, [0.00059, 0.00065]],
    ["t2362.xml", 17, [0.000679, 0.000753]],
    ["t2371.xml", 17, [0.000458, 0.000555]],
  ])("%s gives a life selected at %i its first two rates", async (file, age, rates) => {
    expect([...deathProbabilities(await published(file), age, 2)]).toEqual(rates);
  });

  test("the 2012 IAM period table and scale G2 come from one file, by sex", async () => {
    const improvement = { table: `${PUBLIC_DATA}tables/iam2012-g2.csv`, baseYear: 2012 };
    const mortality = await published("iam2012-g2.csv", { column: "period", improvement }, "male");
    expect(deathProbabilities(mortality, 65, 1, 0, 2026)[0]).toBe(0.008106 * (1 - 0.015) ** 14);
  });
});

test("a scale by calendar year and a far base year are refused, and one of the wrong sign is a warning", async () => {
  const scaleOf = (names, rate, baseYear = 2012) => {
    const table = save(csv([["age", ...names], ...span(60, 90).map((age) => [age, ...names.map(() => rate)])]));
    return load({ improvement: { table, baseYear, valuationYear: 2025 } });
  };
  expect(await refusal(scaleOf(["2020", "2021"], 0.01))).toMatch(/by age and calendar year/);
  const far = await scaleOf(["g"], 0.01, 2102);
  expect(() => deathProbabilities(far, 65, 5)).toThrow("baseYear is 2102, but today's year is 2025");
  const heard = [];
  const hear = (note) => heard.push(note);
  remarks.subscribe(hear);
  await scaleOf(["g"], -0.01).finally(() => remarks.unsubscribe(hear));
  expect(heard).toEqual([expect.stringMatching(/mortality worsens at every age.* Check this/)]);
});

describe("a table that ends early, or under a telling name,", () => {
  const read = (name, last, rate) =>
    load({ table: save(csv([["age", name], ...span(20, last).map((age) => [age, rate(age)])])) });

  test("is refused in percent, by the month, or as central rates", async () => {
    expect(await refusal(read("q", 60, (age) => q(age, 100)))).toMatch(/per cent or per thousand/);
    expect(await refusal(read("monthly_q", 100, (age) => q(age, 1 / 12)))).toMatch(/mortality by the year/);
    expect(await refusal(read("mx_male", 100, q))).toMatch(/holds death rates/);
  });

  test.each([
    ["monthly rates", 80, (age) => q(age, 1 / 12), 1],
    ["an improvement scale", 80, (age) => 0.015 - age * 5e-5, 1],
    ["the chance of having died", 110, (age) => 1 - Math.exp(-10.5 * q(age)), 1],
    ["very light mortality", 80, (age) => q(age, 0.2), 0],
  ])("is judged by its last ages: %s", async (_, last, rate, warnings) => {
    const heard = [];
    const hear = (note) => heard.push(note);
    remarks.subscribe(hear);
    await read("rate", last, rate).finally(() => remarks.unsubscribe(hear));
    expect(heard).toEqual(Array(warnings).fill(expect.stringMatching(/q is typically.*Check this/)));
  });
});
