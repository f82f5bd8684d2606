import { expect, test } from "vitest";
import { productWords } from "../../src/contracts/book/words.js";

test.each([
  ["DBRU", "death benefit, roll-up"],
  ["WBSU", "withdrawal benefit, yearly ratchet"],
  ["DBAB", "death benefit and accumulation benefit"],
  ["GMDB+GMMB", "death benefit and maturity benefit"],
  ["GMDB+GLWB", "death benefit and lifetime withdrawal benefit"],
])("the key gives %s as %s", (code, words) => expect(productWords(code)).toBe(words));
