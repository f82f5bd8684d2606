// Sound files of every format, each with the reading that gives its numbers.
import { gzipSync } from "node:zlib";
import * as arrow from "apache-arrow";
import { strToU8, zipSync } from "fflate";
import lz4 from "lz4js";
import { loadBook } from "../../dist/contracts/book/load.js";
import { bookSchema } from "../../dist/contracts/book/schema.js";
import { readForwardRates } from "../../dist/markets/curve-file.js";
import { readHistoryFile } from "../../dist/markets/history-file/read.js";
import { readScenarioFile } from "../../dist/markets/scenario-file/read.js";
import { readScenarioSet } from "../../dist/markets/scenario-set/read.js";
import { RandomStream } from "../../dist/math/random.js";
import { loadMortality } from "../../dist/mortality/schema.js";
import { readLossFile } from "../../dist/pipeline/store/loss-file.js";

const scenarios = async (path) => [...(await readScenarioFile(path)).returns];
const history = async (path) => [...(await readHistoryFile(path, { column: "Close" })).returns];
const losses = async (path) => [...(await readLossFile(path)).losses];
const rates = async (path) => {
  const { table } = await loadMortality({ table: path, improvement: 0 }, "male");
  return [table.ultimate, table.select].flat(2).filter((rate) => rate !== null);
};

const scale = async (table) => {
  const { improvement } = await loadMortality({ improvement: { table, baseYear: 2012 } }, "male");
  return improvement.rates.filter((rate) => rate !== null);
};
const curve = (path) => readForwardRates(path);
const set = async (path) => {
  const keys = { files: { fund: path }, yields: { 1: path, 10: path }, yieldType: "bond-equivalent" };
  const { returns, curves } = (await readScenarioSet(keys)).scenarios;
  return [...returns, ...curves.rates];
};
const numbersIn = (value) =>
  typeof value === "number"
    ? [value]
    : typeof value === "object" && value
      ? Object.values(value).flatMap(numbersIn)
      : [];
const book = async (file) => numbersIn((await loadBook(bookSchema.parse({ file }), ["bonds", "stocks"])).rows);

const stream = new RandomStream(["fuzz"]);
const count = (length, first = 0) => Array.from({ length }, (_, at) => first + at);
const paths = count(6).map(() => {
  const levels = [100];
  for (const month of count(14)) levels.push(Number((levels[month] * Math.exp(0.04 * stream.normal())).toFixed(3)));
  return levels;
});
const ids = paths.map((_, at) => `scenario ${at}`);
const wide = [["id", ...count(15)], ...paths.map((levels, at) => [ids[at], ...levels])];
const long = [
  ["scenario", "month", "level"],
  ...paths.flatMap((levels, at) => levels.map((level, month) => [at, month, level])),
];
const dated = paths[0].map((level, at) => [new Date(Date.UTC(2020, at)).toISOString().slice(0, 10), level, level + 1]);
const csv = (rows, separator = ",") => Buffer.from(rows.map((row) => `${row.join(separator)}\n`).join(""));

function workbook(rows) {
  const strings = [];
  const cell = (value, place) =>
    typeof value === "string"
      ? `<c r="${place}" t="s"><v>${strings.push(value) - 1}</v></c>`
      : `<c r="${place}" s="0">${value > 105 ? "<f>A1</f>" : ""}<v>${value}</v></c>`;
  const sheet = (table) =>
    `<worksheet><sheetData>${table.map((row, y) => `<row r="${y + 1}">${row.map((value, x) => cell(value, String.fromCharCode(65 + x) + (y + 1))).join("")}</row>`).join("")}</sheetData></worksheet>`;
  const parts = {
    "xl/a.xml": sheet([["Cover"]]),
    "xl/b.xml": sheet(rows),
    "xl/workbook.xml":
      '<workbook><sheets><sheet name="A" r:id="a"/><sheet name="B" r:id="b"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>',
    "xl/_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="a" Target="a.xml"/><Relationship Id="b" Target="b.xml"/></Relationships>',
    "xl/styles.xml":
      '<styleSheet><numFmt numFmtId="164" formatCode="0.0"/><cellXfs><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    "xl/sharedStrings.xml": `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])), {
    mtime: "2020-01-01",
  });
}

function arrowTable(idType, listType) {
  return new arrow.Table({ id: arrow.vectorFromArray(ids, idType), level: arrow.vectorFromArray(paths, listType) });
}

function lz4Arrow(table) {
  const frames = new Map();
  const encode = (bytes) => {
    const frame = lz4.compress(bytes);
    frames.set(frame, bytes.length);
    return frame;
  };
  arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, { encode });
  const file = Buffer.from(arrow.tableToIPC(table, "file", arrow.CompressionType.LZ4_FRAME));
  // apache-arrow writes a frame's packed size where the format has the unpacked one.
  for (const [frame, size] of frames)
    if (file.includes(frame)) file.writeBigInt64LE(BigInt(size), file.indexOf(frame) - 8);
  return file;
}

const item = new arrow.Field("item", new arrow.Float64(), true);
const keyed = arrowTable(new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()), new arrow.List(item));
const timed = new arrow.Table({
  Date: arrow.vectorFromArray(
    dated.map(([date]) => Date.parse(date)),
    new arrow.TimestampMillisecond("Europe/Paris"),
  ),
  Close: arrow.vectorFromArray(paths[0]),
});

const q = (age, share = 1) => (share * 1e-4 * 1.1 ** (age - 20)).toFixed(6);
const axis = (name, least, most) =>
  `<AxisDef><AxisName>${name}</AxisName><MinScaleValue>${least}</MinScaleValue><MaxScaleValue>${most}</MaxScaleValue></AxisDef>`;
const selectRows = count(8, 60).map((age) => [age, ...count(5).map((year) => q(age + year, 0.5 + year / 10))]);
const ultimateRows = count(36, 60).map((age) => [age, q(age)]);
const xtbml = `<XTbML><ContentClassification><ContentType>Annuitant Mortality</ContentType><TableName>A</TableName></ContentClassification>
<Table><MetaData><ScalingFactor>0</ScalingFactor>${axis("Age", 60, 67)}${axis("Duration", 1, 5)}</MetaData><Values>
${selectRows.map(([age, ...row]) => `<Axis t="${age}"><Axis>${row.map((rate, at) => `<Y t="${at + 1}">${rate}</Y>`).join("")}</Axis></Axis>`).join("\n")}
</Values></Table><Table><MetaData>${axis("Age", 60, 95)}</MetaData><Values><Axis>
${ultimateRows.map(([age, rate]) => `<Y t="${age}">${rate}</Y>`).join("\n")}</Axis></Values></Table></XTbML>`;
const soaExport = [
  ["Table Name:", "A"],
  ["Table #", 1],
  ["Row\\Column", ...count(5, 1)],
  ...selectRows,
  ["Table #", 2],
  ["Row\\Column", 1],
  ...ultimateRows,
];

const policies = [
  "id,product,sex,birthDate,issueDate,maturityDate,valuationDate,bonds,stocks,fee,deathBase,livingBase,livingRule,withdrawalRate,count".split(
    ",",
  ),
  [
    "a",
    "GMDB+GMAB",
    "F",
    "20/05/1960",
    "04/03/2015",
    "04/03/2030",
    "01/01/2025",
    40,
    50.5,
    0.02,
    100,
    100,
    "ratchet",
    "",
    2,
  ],
  ["b", "GLWB", "M", "1955-01-31", "2020-06-01", "", "2025-01-01", 0, 80, 0.01, "", 104, "", 0.05, 1],
];
const longSet = [
  ["scenario", "month", "fund", "UST_1y", "UST_10y"],
  ...long.slice(1).map((row) => [...row, ...[0.105, 0.07].map((less) => (row[2] / 1000 - less).toFixed(6))]),
];

export const SAMPLES = [
  ["text, policies", "text", csv(policies), book],
  ["xlsx, policies", "zip", workbook(policies), book],
  ["text, scenario set", "text", csv(longSet), set],
  ["text, curve", "text", csv([["date", "forward"], ...dated.map(([date, level]) => [date, level / 4000])]), curve],
  [
    "text, scale",
    "text",
    csv([["age", "male", "female"], ...count(36, 60).map((age) => [age, (95 - age) / 2000, 0.01])]),
    scale,
  ],
  ["text, wide", "text", csv(wide), scenarios],
  ["text, long", "text", csv(long, "\t"), scenarios],
  [
    "text, transposed",
    "text",
    csv(
      count(15).map((month) => paths.map((levels) => levels[month])),
      " ",
    ),
    scenarios,
  ],
  [
    "text, history",
    "text",
    csv([["Price", "Close", "Open"], ["Ticker", "A", "A"], ["Date", "", ""], ...dated]),
    history,
  ],
  [
    "text, losses",
    "text",
    csv([["# id", "weight", "loss"], ...paths.map((levels, at) => [at, 1, String(levels[3]).replace(".", ",")])], ";"),
    losses,
  ],
  [
    "text, life table",
    "text",
    csv([
      ["age", "sex", "q"],
      ...ultimateRows.flatMap(([age, rate]) => [
        [age, "M", rate],
        [age, "F", q(age, 0.7)],
      ]),
    ]),
    rates,
  ],
  ["text, SOA export", "text", csv(soaExport), rates],
  ["gzip", "gzip", gzipSync(csv(wide)), scenarios],
  ["xlsx, wide", "zip", workbook(wide), scenarios],
  ["xlsx, history", "zip", workbook([["Date", "Close", "Open"], ...dated]), history],
  [
    "arrow, file",
    "binary",
    arrow.tableToIPC(arrowTable(new arrow.Utf8(), new arrow.FixedSizeList(15, item)), "file"),
    scenarios,
  ],
  ["arrow, stream", "binary", arrow.tableToIPC(keyed, "stream"), scenarios],
  ["arrow, views and lz4", "binary", lz4Arrow(arrowTable(new arrow.Utf8View(), new arrow.LargeList(item))), scenarios],
  ["arrow, timestamps", "binary", arrow.tableToIPC(timed, "file"), history],
  ["xtbml", "text", Buffer.from(xtbml), rates],
].map(([name, form, bytes, read]) => ({ name, form, bytes, read }));
