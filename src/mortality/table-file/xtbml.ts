import { basename } from "node:path";
import { SaxesParser } from "saxes";
import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { keyOf } from "../../io/table/names.js";
import { parseNumber } from "../../io/table/numbers.js";
import { readTextFile } from "../../io/text-file.js";
import { quoted } from "../../text/wording.js";
import type { RateCell, Rates, Written } from "./rates.js";
import type { RatesRequest } from "./request.js";
import { checkMetadata } from "./soa-metadata.js";
import { loneDuration, type Part, ratesOfParts } from "./soa-parts.js";

interface Element {
  readonly name: string;
  /** The attribute `t`: an age or a duration. */
  readonly index: string;
  readonly line: number;
  readonly children: Element[];
  text: string;
}

function parseXml(path: string, xml: string): Element {
  const parser = new SaxesParser();
  const open: Element[] = [{ name: "", index: "", line: 0, children: [], text: "" }];
  const addText = (text: string): void => {
    open[open.length - 1].text += text;
  };
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name: name.replace(/.*:/, ""), index: attributes.t ?? "", line: parser.line };
    const parent = open[open.length - 1];
    open.push({ ...element, children: [], text: "" });
    parent.children.push(open[open.length - 1]);
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => open.pop());
  parser.on("error", ({ message }) => {
    throw new InputError(`${path}: line ${parser.line} is not valid XML: ${message.replace(/^[\d:]+ /, "")}`);
  });
  parser.write(xml.trimStart()).close();
  return open[0].children[0];
}

/** The elements at the end of a path of names. */
function within(root: Element, ...names: string[]): Element[] {
  const step = (found: Element[], wanted: string): Element[] =>
    found.flatMap(({ children }) => children.filter(({ name }) => name === wanted));
  return names.reduce(step, [root]);
}

function textsWithin(root: Element, ...names: string[]): string[] {
  return within(root, ...names).map(({ text }) => text.trim());
}

function written(text: string): Written {
  return { value: parseNumber(text.trim(), "."), text: text.trim() };
}

function partOf(request: RatesRequest, table: Element): Part {
  const axes = textsWithin(table, "MetaData", "AxisDef", "AxisName");
  if (axes.length > 0) checkMetadata(request, "axisname", axes);
  checkMetadata(request, "scalingfactor", textsWithin(table, "MetaData", "ScalingFactor"));
  const [, least] = textsWithin(table, "MetaData", "AxisDef", "MinScaleValue");
  const [firstDuration, lone] = [Number(least ?? 1), loneDuration(least)];
  const isUltimate =
    lone === null && least !== undefined && textsWithin(table, "MetaData", "AxisDef", "MaxScaleValue")[1] === least;
  const cell = ({ line, text }: Element, age: string, duration: number | null): RateCell => ({
    place: `line ${line}`,
    age: written(age),
    duration,
    rate: written(text),
  });
  const cells = within(table, "Values", "Axis").flatMap((axis) => [
    ...within(axis, "Y").map((rate) => cell(rate, rate.index, lone)),
    ...within(axis, "Axis", "Y").map((rate) =>
      cell(rate, axis.index, isUltimate ? null : written(rate.index).value - firstDuration),
    ),
  ]);
  const [description = ""] = textsWithin(table, "MetaData", "TableDescription");
  return { description, cells: cells.filter(({ rate }) => rate.text !== "") };
}

/** A table in XTbML, the format of the SOA's library. */
export async function readXtbml(request: RatesRequest): Promise<Rates> {
  const { path, sheet, section, notes } = request;
  if (sheet !== undefined) notes.add(doubt(`The file is no workbook, so ${section}.sheet had no effect.`));
  const root = parseXml(path, await readTextFile(path));
  if (keyOf(root.name) !== "xtbml") {
    throw new InputError(`${path}: is XML that starts with ${quoted(root.name)}, but a life table must be XTbML.`);
  }
  checkMetadata(request, "contenttype", textsWithin(root, "ContentClassification", "ContentType"));
  const [name] = textsWithin(root, "ContentClassification", "TableName");
  return ratesOfParts(
    request,
    name || basename(path),
    within(root, "Table").map((table) => partOf(request, table)),
  );
}
