import { posix } from "node:path";
import { InputError } from "../../../input/error.js";
import type { Archive } from "./archive.js";

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

/** What the cells of every sheet refer to. */
export interface Workbook {
  /** In the order of their tabs. */
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  /** By a cell's style number, whether it shows a date. */
  readonly isDateStyle: readonly boolean[];
  /** Days to add to a date's count: old Mac workbooks count from 1904 instead of 1900. */
  readonly dayOffset: number;
  /** Whether its writer left the formulas for a spreadsheet to calculate on opening. */
  readonly isLeftToCalculate: boolean;
}

const WORKBOOK = "xl/workbook.xml";

/** The ranges of built-in number formats that show a date, by ECMA-376 part 1, 18.8.30. From 27 on they are Asian. */
const DATE_FORMATS = [
  [14, 17],
  [22, 22],
  [27, 31],
  [34, 36],
  [50, 58],
  [71, 74],
  [77, 77],
  [81, 81],
];

function isBuiltInDate(format: number): boolean {
  return DATE_FORMATS.some(([first, last]) => format >= first && format <= last);
}

async function readDateStyles(archive: Archive): Promise<boolean[]> {
  const custom = new Map<string, boolean>();
  const styles: boolean[] = [];
  let isInCellStyles = false;
  await archive.parse("xl/styles.xml", {
    open(name, { numFmtId, formatCode = "" }) {
      // Letters in quotes, in brackets or after a backslash are shown as they are.
      if (name === "numFmt") custom.set(numFmtId, /[dy]|mmm/i.test(formatCode.replace(/"[^"]*"|\[[^\]]*]|\\./g, "")));
      if (name === "cellXfs") isInCellStyles = true;
      if (name === "xf" && isInCellStyles) styles.push(custom.get(numFmtId) ?? isBuiltInDate(Number(numFmtId)));
    },
    close(name) {
      if (name === "cellXfs") isInCellStyles = false;
    },
  });
  return styles;
}

async function readStrings(archive: Archive): Promise<string[]> {
  const strings: string[] = [];
  let [current, isInText, isPhonetic] = ["", false, false];
  await archive.parse("xl/sharedStrings.xml", {
    open(name) {
      if (name === "si") current = "";
      if (name === "rPh") isPhonetic = true;
      isInText = name === "t" && !isPhonetic;
    },
    text(text) {
      if (isInText) current += text;
    },
    close(name) {
      if (name === "si") strings.push(current);
      if (name === "rPh") isPhonetic = false;
      isInText = false;
    },
  });
  return strings;
}

export async function readWorkbook(path: string, archive: Archive): Promise<Workbook> {
  if (!archive.has(WORKBOOK)) {
    throw new InputError(`${path}: is a zip file, but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.`);
  }
  const parts = new Map<string, string>();
  await archive.parse("xl/_rels/workbook.xml.rels", {
    open: (_, { Id, Target }) => Target && parts.set(Id, posix.resolve("/xl", Target).slice(1)),
  });
  const sheets: Sheet[] = [];
  let [dayOffset, isLeftToCalculate] = [0, false];
  await archive.parse(WORKBOOK, {
    open(name, attributes) {
      if (name === "workbookPr" && ["1", "true"].includes(attributes.date1904)) dayOffset = 1462;
      if (name === "calcPr") isLeftToCalculate = ["1", "true"].includes(attributes.fullCalcOnLoad);
      if (name !== "sheet") return;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      if (part)
        sheets.push({ name: attributes.name ?? "", part, isHidden: (attributes.state ?? "visible") !== "visible" });
    },
  });
  return {
    sheets,
    dayOffset,
    isLeftToCalculate,
    strings: await readStrings(archive),
    isDateStyle: await readDateStyles(archive),
  };
}
