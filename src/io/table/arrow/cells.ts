import { type Data, DataType, Precision, util, Vector } from "apache-arrow";
import { isoDate } from "../dates.js";
import type { NumberReader } from "../numbers.js";

/** The values of one Arrow array, as a table's cells. A null is NaN and "". */
export interface ArrayCells {
  number(index: number): number;
  text(index: number): string;
}

/** An Arrow column. A list column has one run of cells for each row, and any other has one cell. */
export interface ColumnCells extends ArrayCells {
  readonly isList: boolean;
  start(row: number): number;
  count(row: number): number;
}

function numericCells(data: Data): ArrayCells {
  const values: ArrayLike<number | bigint> = data.values;
  if (values.length < data.length) throw new RangeError("a column is longer than its data");
  const hasNulls = data.nullCount > 0;
  return {
    number(index) {
      const value = hasNulls && !data.getValid(index) ? Number.NaN : Number(values[index]);
      return Number.isFinite(value) ? value : Number.NaN;
    },
    text: (index) => (hasNulls && !data.getValid(index) ? "" : String(values[index])),
  };
}

/** Gives an instant's date in a column's time zone, where midnight may fall on another day than in UTC. */
function dateWriter(timeZone: string | null | undefined): (milliseconds: number) => string {
  if (!timeZone) return isoDate;
  // An evening in UTC may stand for the next day elsewhere, so its time is kept.
  if (/^(UTC|Etc\/UTC|\+00:00)$/.test(timeZone))
    return (milliseconds) => new Date(milliseconds).toISOString().replace("T00:00:00.000Z", "");
  const offset = /^([+-])(\d\d):(\d\d)$/.exec(timeZone);
  const minutes = offset ? Number(`${offset[1]}1`) * (Number(offset[2]) * 60 + Number(offset[3])) : 0;
  if (offset) return (milliseconds) => isoDate(milliseconds + minutes * 60_000);
  const format = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short" });
  const known = new Map<number, string>();
  return (milliseconds) => {
    if (!known.has(milliseconds)) known.set(milliseconds, format.format(milliseconds));
    return known.get(milliseconds) as string;
  };
}

function textWriter(type: DataType): (value: unknown) => string {
  if (DataType.isDictionary(type)) return textWriter(type.dictionary);
  if (DataType.isDecimal(type)) return (value) => `${util.BN.decimal(value as Uint32Array)}e${-type.scale}`;
  if (!DataType.isDate(type) && !DataType.isTimestamp(type)) return type.children?.length ? () => `<${type}>` : String;
  const write = dateWriter(DataType.isTimestamp(type) ? type.timezone : null);
  return (value) => write(Number(value));
}

function cellsOf(data: Data, reader: NumberReader, refuse: (error: unknown) => never): ArrayCells {
  const { type } = data;
  if (DataType.isInt(type) || (DataType.isFloat(type) && type.precision !== Precision.HALF)) return numericCells(data);
  const [vector, write] = [new Vector([data]), textWriter(type)];
  const text = (index: number): string => {
    try {
      const value: unknown = vector.get(index);
      return value === null || value === undefined ? "" : write(value);
    } catch (error) {
      return refuse(error);
    }
  };
  return { text, number: (index) => reader.read(text(index)) };
}

/** `refuse` gets what apache-arrow throws when a damaged cell is read. */
export function columnCells(data: Data, reader: NumberReader, refuse: (error: unknown) => never): ColumnCells {
  const { type } = data;
  if (!DataType.isFixedSizeList(type) && !DataType.isList(type) && !DataType.isLargeList(type)) {
    return { ...cellsOf(data, reader, refuse), isList: false, start: (row) => row, count: () => 1 };
  }
  const [child] = data.children;
  const start = DataType.isFixedSizeList(type)
    ? (row: number): number => row * type.listSize
    : (row: number): number => Number(data.valueOffsets[row]);
  for (let row = 0; row < data.length; row++) {
    const isInside = start(row) >= 0 && start(row) <= start(row + 1) && start(row + 1) <= child.length;
    if (!isInside) throw new RangeError("a list is longer than its data");
  }
  const count = (row: number): number => (data.getValid(row) ? start(row + 1) - start(row) : 0);
  return { ...cellsOf(child, reader, refuse), isList: true, start, count };
}
