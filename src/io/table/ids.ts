import { isPlainNumber } from "./numbers.js";

/** An id as a whole number would be written, where a program has saved it as 7.0, 7e+00, 7,0 or 1,000. */
function plainId(id: string): string {
  if (/^[1-9]\d{0,2}(,\d{3})+$/.test(id)) return id.replaceAll(",", "");
  if (!/^\d+([.,]\d*)?(e\+?\d+)?$/i.test(id) || /^\d+$/.test(id)) return id;
  const value = Number(id.replace(",", "."));
  return Number.isSafeInteger(value) ? String(value) : id;
}

/** Finds the place of an id among the `known` ones: as it is written, or else as the one whole number that it is. */
export function idFinder(known: readonly string[]): (id: string) => number | undefined {
  const places = new Map(known.map((id, at) => [id, at]));
  let plainPlaces: Map<string, number | undefined> | undefined;
  return (id) => {
    if (places.has(id)) return places.get(id);
    if (!plainPlaces) {
      plainPlaces = new Map();
      for (const [at, plain] of known.map(plainId).entries())
        plainPlaces.set(plain, plainPlaces.has(plain) ? undefined : at);
    }
    return plainPlaces.get(plainId(id));
  };
}

/** Ids in an order that does not depend on the order of the rows: 2 before 10, and "s2" before "s10". */
export function sortIds(ids: readonly string[]): string[] {
  const byCode = (a: string, b: string): number => (a < b ? -1 : 1);
  if (ids.every(isPlainNumber)) return ids.toSorted((a, b) => Number(a) - Number(b) || byCode(a, b));
  const { compare } = new Intl.Collator("en", { numeric: true });
  return ids.toSorted((a, b) => compare(a, b) || byCode(a, b));
}
