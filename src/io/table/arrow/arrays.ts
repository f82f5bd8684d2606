// apache-arrow takes an array's buffers as they come. These functions put their bytes in order, and check that they agree.
import { isUtf8 } from "node:buffer";
import { type Data, DataType } from "apache-arrow";

function swap(numbers: ArrayBufferView & { BYTES_PER_ELEMENT: number }, width = numbers.BYTES_PER_ELEMENT): void {
  const bytes = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  for (let at = 0; width > 1 && at < bytes.length; at += width) bytes.subarray(at, at + width).reverse();
}

/** Turns the numbers of an array from a big-endian machine around, in place. */
export function swapBytes({ type, values, valueOffsets, children }: Data): void {
  if (DataType.isUtf8View(type) || DataType.isBinaryView(type)) throw new RangeError("it has big-endian string views");
  if (values) swap(values, DataType.isDecimal(type) ? type.bitWidth / 8 : undefined);
  if (valueOffsets) swap(valueOffsets);
  children.forEach(swapBytes);
}

function checkNulls({ length, nullCount, nullBitmap }: Data): void {
  let nulls = 0;
  for (let at = 0; at < length; at++) nulls += 1 - ((nullBitmap[at >> 3] >> (at & 7)) & 1);
  if (nullBitmap.length * 8 < length || nulls !== nullCount) throw new RangeError("a column miscounts its nulls");
}

function checkText({ length, valueOffsets, values }: Data): void {
  for (let at = 0; at < length; at++) {
    const [start, end] = [Number(valueOffsets[at]), Number(valueOffsets[at + 1])];
    if (!(start >= 0 && start <= end && end <= values.length)) throw new RangeError("a text is outside its data");
  }
  if (length > 0 && !isUtf8(values.subarray(Number(valueOffsets[0]), Number(valueOffsets[length]))))
    throw new RangeError("a text is not UTF-8");
}

function checkKeys(data: Data): void {
  const entries = data.dictionary?.length ?? 0;
  for (let at = 0; at < data.length; at++) {
    const key = Number(data.values[at]);
    if (data.getValid(at) && !(key >= 0 && key < entries)) throw new RangeError("a key is outside its dictionary");
  }
}

export function checkArray(data: Data): void {
  const { type, children } = data;
  if (!DataType.isNull(type) && !DataType.isUnion(type) && data.nullCount > 0) checkNulls(data);
  if (DataType.isUtf8(type) || DataType.isLargeUtf8(type)) checkText(data);
  if (DataType.isDictionary(type)) checkKeys(data);
  if (DataType.isFixedSizeList(type) && children[0].length !== data.length * type.listSize)
    throw new RangeError("a list does not have its stated size");
  children.forEach(checkArray);
}
