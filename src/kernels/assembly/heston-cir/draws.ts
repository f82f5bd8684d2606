// No draw depends on a process's level, so bumped paths can share them all.

import { add, all, mul, sub } from "../common/lanes";
import { fillBits, makeNormals, uniform } from "../inner/draws";
import { exp, log } from "../inner/functions";
import { VECTOR } from "../inner/layout";
import { CANDIDATE_BYTES, CANDIDATES, GAMMAS, NORMALS, UNIFORMS } from "./layout";

/** Above 0, and up to 1. */
function positiveUniform(bits: v128): v128 {
  return sub(all(1), uniform(bits));
}

function fillNormals(start: usize, end: usize): void {
  fillBits(start, end, VECTOR);
  for (let at = start; at < end; at += 2 * VECTOR) inline.always(makeNormals(at, at + VECTOR));
}

/** ln(1 + t) − t + t²/2 − t³/3. Near 0 the terms cancel, so the series takes over. */
function logRemainder(t: v128): v128 {
  const square = mul(t, t);
  const cubic = add(t, mul(square, sub(mul(t, all(1.0 / 3)), all(0.5))));
  const direct = sub(inline.always(log(f32x4.pmax(add(all(1), t), all(1e-30)))), cubic);
  const series = mul(mul(square, square), sub(mul(t, sub(all(0.2), mul(t, all(1.0 / 6)))), all(0.25)));
  return v128.bitselect(series, direct, f32x4.lt(square, all(1.0 / 256)));
}

/** Stores the lanes whose bit is set, one after another, and returns the next free place. */
function storeAccepted(start: usize, values: v128, accepted: i32): usize {
  let at = start;
  v128.store32_lane(at, values, 0);
  at += (accepted & 1) << 2;
  v128.store32_lane(at, values, 1);
  at += (accepted & 2) << 1;
  v128.store32_lane(at, values, 2);
  at += accepted & 4;
  v128.store32_lane(at, values, 3);
  return at + ((accepted & 8) >> 1);
}

/** Marsaglia and Tsang's method, for a shape of at least 1. */
function fillGammas(start: usize, end: usize, shape: f32): void {
  const centre: f32 = shape - <f32>(1.0 / 3);
  const spread = all(1 / Mathf.sqrt(9 * centre));
  const half = CANDIDATES + CANDIDATE_BYTES;
  let next = start;
  while (next < end) {
    fillNormals(CANDIDATES, half);
    fillBits(half, half + CANDIDATE_BYTES, VECTOR);
    for (let at = CANDIDATES; at < half; at += VECTOR) {
      const t = mul(v128.load(at), spread);
      const root = add(all(1), t);
      const logUniform = inline.always(log(positiveUniform(v128.load(at, CANDIDATE_BYTES))));
      const isUnder = f32x4.le(logUniform, mul(all(3 * centre), inline.always(logRemainder(t))));
      const accepted = i32x4.bitmask(v128.and(isUnder, f32x4.gt(root, all(0))));
      next = inline.always(storeAccepted(next, mul(mul(root, root), mul(root, all(centre))), accepted));
    }
  }
}

/** Fills a process's normal, uniform and gamma draws. */
export function draw(process: usize, steps: i32, gammaShape: f32): void {
  const bytes = <usize>((steps + 1) & ~1) * VECTOR;
  const end = process + bytes;
  fillNormals(process + NORMALS, end + NORMALS);
  fillGammas(process + GAMMAS, end + GAMMAS, gammaShape < 1 ? gammaShape + 1 : gammaShape);
  if (gammaShape < 1) {
    // Γ(a) is Γ(a + 1) × U^(1/a).
    fillBits(process + UNIFORMS, end + UNIFORMS, VECTOR);
    for (let at = process; at < end; at += VECTOR) {
      const logUniform = inline.always(log(positiveUniform(v128.load(at, UNIFORMS))));
      const power = f32x4.pmax(mul(logUniform, all(1 / gammaShape)), all(-40));
      v128.store(at, mul(v128.load(at, GAMMAS), inline.always(exp(power))), GAMMAS);
    }
  }
  fillBits(process + UNIFORMS, end + UNIFORMS, VECTOR);
  for (let at = process; at < end; at += VECTOR) v128.store(at, positiveUniform(v128.load(at, UNIFORMS)), UNIFORMS);
}
