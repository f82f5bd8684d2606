// The steps of a square-root process. markets/heston-cir-plain.ts derives them, under the same names.

import { add, all, div, mul, sub } from "../common/lanes";
import { log } from "../inner/functions";
import { VECTOR } from "../inner/layout";
import { GAMMAS, LEVELS, NORMALS, SLOPES, UNIFORMS } from "./layout";

export const FIXED: i32 = 0;
export const GL: i32 = 1;
export const GQE: i32 = 2;

/** These floors keep clear of division by zero, and of subnormal numbers, which are slow. */
const LOWEST_LEVEL: f32 = 1e-12;
const LOWEST_SLOPE: f32 = 1e-15;

let wantsSlopes = false;
/** The second result of each function below: its derivative by the intensity λ. */
let byIntensity: v128 = f32x4(0, 0, 0, 0);

function glasserman(intensity: v128, normal: v128): v128 {
  const centre = f32x4.sqrt(intensity);
  const root = add(centre, mul(normal, all(Mathf.SQRT1_2)));
  if (wantsSlopes) byIntensity = div(root, centre);
  return mul(root, root);
}

function quadraticExponential(intensity: v128, normal: v128, uniform: v128): v128 {
  const first = f32x4.pmin(intensity, all(0.5));
  const rest = sub(intensity, first);
  const damping = div(all(1), add(add(rest, rest), all(1)));
  const width = mul(rest, damping);
  const centre = f32x4.sqrt(add(rest, rest));
  const root = add(centre, normal);
  const scale = add(add(all(1), mul(first, all(0.5))), mul(width, sub(all(3), damping)));
  const excess = f32x4.pmax(inline.always(log(div(first, mul(scale, uniform)))), all(0));
  if (wantsSlopes) {
    const hasRest = f32x4.gt(rest, all(0));
    const damped = mul(damping, root);
    const squareSlope = v128.and(mul(damped, add(damped, centre)), hasRest);
    const scaleSlope = v128.bitselect(
      mul(mul(damping, damping), sub(all(4), add(damping, damping))),
      all(0.5),
      hasRest,
    );
    const excessSlope = add(mul(scaleSlope, sub(excess, all(1))), v128.andnot(div(scale, first), hasRest));
    byIntensity = add(squareSlope, v128.and(excessSlope, f32x4.gt(excess, all(0))));
  }
  return add(mul(width, mul(root, root)), mul(scale, excess));
}

function nextLevel(at: usize, scheme: i32, intensity: v128, shape: f32): v128 {
  if (scheme === FIXED) return add(intensity, all(shape));
  const normal = v128.load(at, NORMALS);
  const gamma = v128.load(at, GAMMAS);
  if (scheme === GL) return add(gamma, inline.always(glasserman(intensity, normal)));
  return add(gamma, inline.always(quadraticExponential(intensity, normal, v128.load(at, UNIFORMS))));
}

/** Fills a process's levels from its draws, and its slopes too if they are asked for. */
export function walk(process: usize, steps: i32, scheme: i32, decay: f32, shape: f32, start: f32, slopes: bool): void {
  let level = all(start);
  let slope = all(1);
  wantsSlopes = slopes;
  byIntensity = all(1);
  v128.store(process, level, LEVELS);
  v128.store(process, slope, SLOPES);
  for (let at = process; at < process + <usize>steps * VECTOR; at += VECTOR) {
    level = f32x4.pmax(inline.always(nextLevel(at, scheme, mul(level, all(decay)), shape)), all(LOWEST_LEVEL));
    v128.store(at, level, LEVELS + VECTOR);
    if (!slopes) continue;
    slope = mul(mul(slope, all(decay)), byIntensity);
    slope = v128.and(slope, f32x4.gt(f32x4.abs(slope), all(LOWEST_SLOPE)));
    v128.store(at, slope, SLOPES + VECTOR);
  }
}
