import { remarks } from "../../input/remarks.js";
import { openRows } from "../../io/table/formats.js";
import { readBytes, withInputFile } from "../../io/table/input-file.js";
import { quoted } from "../../text/wording.js";
import { sexOf } from "../sex.js";
import { readPlain } from "./plain.js";
import { assembleScale, assembleTable, type LifeTable, type Rates } from "./rates.js";
import type { RatesRequest } from "./request.js";
import { readSoaExport } from "./soa-export.js";
import { readXtbml } from "./xtbml.js";

type Wanted = Omit<RatesRequest, "content" | "notes">;

async function isXml(path: string): Promise<boolean> {
  const head = await withInputFile(path, (file) => readBytes(file, 0, 200));
  // Byte-order marks and the zeros of UTF-16 are the bytes outside printable ASCII.
  return /^[^!-~]*</.test(head.toString("latin1"));
}

async function readRates(request: RatesRequest): Promise<Rates> {
  const { path, sheet, section, notes } = request;
  if (await isXml(path)) return readXtbml(request);
  const source = await openRows(path, { sheet, sheetOption: `${section}.sheet` });
  const exported = await readSoaExport(request, source);
  if (exported && source.format !== "text") for (const note of source.notes) notes.add(note);
  return exported ?? readPlain(request);
}

async function read<Result>(
  wanted: Wanted,
  content: RatesRequest["content"],
  assemble: (request: RatesRequest, rates: Rates) => Result,
): Promise<Result> {
  const request = { ...wanted, content, notes: new Set<string>() };
  const rates = await readRates(request);
  const result = assemble(request, rates);
  const title = rates.heading && sexOf(rates.heading) ? rates.heading : rates.name;
  const own = sexOf(title);
  if (own && own !== wanted.sex && wanted.column === undefined)
    wanted.onOtherSex?.(`the rates ${quoted(title)} of ${wanted.path}, which are for ${own}s`);
  for (const note of request.notes) remarks.publish(`${wanted.path}: ${note}`);
  return result;
}

/** Reads XTbML, the SOA's CSV export, or a table of age and q. */
export function readLifeTable(wanted: Wanted): Promise<LifeTable> {
  return read(wanted, "q", assembleTable);
}

/** Reads an improvement scale in the same formats: by age, the share by which q falls each year. */
export function readScale(wanted: Wanted): Promise<readonly (number | null)[]> {
  return read(wanted, "improvement", assembleScale);
}
