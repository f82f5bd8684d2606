import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { readBytes, withInputFile } from "./input-file.js";
import type { RowSource, SheetChoice } from "./row.js";
import { openText } from "./text/source.js";

type Open = (path: string, choice: SheetChoice) => Promise<RowSource>;

const openArrow: Open = async (path) => (await import("./arrow/source.js")).openArrow(path);
const openXlsx: Open = async (path, choice) => (await import("./xlsx/source.js")).openXlsx(path, choice);

function refuse(what: string, remedy: string): Open {
  return (path) => Promise.reject(new InputError(`${path}: is ${what}, which cannot be read. ${remedy}`));
}

const refuseXml = refuse("an XML document", "Save the table as CSV or xlsx.");

/** Formats by their first bytes, since a file's extension is often wrong. Anything else is text. */
const SIGNATURES: readonly (readonly [string, Open])[] = [
  ["ARROW1", openArrow],
  ["\xff\xff\xff\xff", openArrow],
  ["PK\x03\x04", openXlsx],
  ["\xd0\xcf\x11\xe0", refuse("an xls workbook or one with a password", "Save it as plain xlsx or CSV.")],
  ["PAR1\x15", async (path) => (await import("./parquet/source.js")).openParquet(path)],
  ["FEA1\0", refuse("a Feather file of version 1", "Save it as version 2.")],
  ["\x1f\x8b", refuse("compressed with gzip twice", "Unpack it once.")],
  ["%PDF-", refuse("a PDF document", "Save the table as CSV.")],
  ["<?xml", refuseXml],
  ["\xef\xbb\xbf<?xml", refuseXml],
];

export async function openRows(path: string, choice: SheetChoice = {}): Promise<RowSource> {
  const head = (await withInputFile(path, (file) => readBytes(file, 0, 8))).toString("latin1");
  if (head === "") throw new InputError(`${path}: is empty.`);
  const open: Open = SIGNATURES.find(([signature]) => head.startsWith(signature))?.[1] ?? openText;
  const source = await open(path, choice);
  if (choice.sheet !== undefined && !source.sheets) {
    source.notes.add(doubt(`The file is no workbook, so ${choice.sheetOption ?? "the sheet"} had no effect.`));
  }
  return source;
}
