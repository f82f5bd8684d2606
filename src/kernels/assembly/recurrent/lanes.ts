// Between tensors, which have a row per scenario, and lines, which have a lane per scenario.
import { GROUP, LINE } from "./layer";

/** Fills `width` lines, `stride` bytes apart, from a group's rows, which are `rowWidth` numbers apart. */
export function rowsToLines(rows: usize, rowWidth: i32, width: i32, lines: usize, stride: usize): void {
  for (let lane = 0; lane < GROUP; lane++) {
    const row = rows + <usize>(lane * rowWidth) * 4;
    for (let column = 0; column < width; column++) {
      store<f32>(lines + stride * column + lane * 4, load<f32>(row + column * 4));
    }
  }
}

/** Fills a group's rows from `width` lines in a run. */
export function linesToRows(lines: usize, width: i32, rows: usize): void {
  for (let lane = 0; lane < GROUP; lane++) {
    const row = rows + <usize>(lane * width) * 4;
    for (let column = 0; column < width; column++) {
      store<f32>(row + column * 4, load<f32>(lines + LINE * column + lane * 4));
    }
  }
}
