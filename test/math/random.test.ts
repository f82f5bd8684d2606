import { expect, test } from "vitest";
import { RandomStream } from "../../src/math/random.js";

test("from the state 1, 2, 3, 4 a stream gives xoshiro128++'s reference outputs", () => {
  const stream = new RandomStream([]);
  stream.state.set([1, 2, 3, 4]);
  const words = [641, 1573767, 3222811527, 3517856514, 836907274, 4247214768];
  expect(words.map(() => Math.floor(stream.uniform() * 2 ** 32))).toEqual(words);
});

test("each of the six orders of three numbers comes a sixth of the time", () => {
  const stream = new RandomStream([1]);
  const orders = Array.from({ length: 6000 }, () => stream.permutation(3).join(""));
  for (const wanted of ["012", "021", "102", "120", "201", "210"]) {
    const count = orders.filter((order) => order === wanted).length;
    expect(Math.abs(count - 1000)).toBeLessThan(4 * Math.sqrt((6000 * 5) / 36));
  }
});
