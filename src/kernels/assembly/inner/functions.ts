// Elementary functions on four lanes, good to about one part in ten million.
// Their constants lie in memory: V8 builds a vector constant anew at every use, in three instructions.

/** Coefficients, from the highest power down. */
const EXP = memory.data<f32>([1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1]);
const LOG = memory.data<f32>([2.0 / 7, 2.0 / 5, 2.0 / 3, 2]);
const SIN = memory.data<f32>([-1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1]);
const COS = memory.data<f32>([1.0 / 479001600, -1.0 / 3628800, 1.0 / 40320, -1.0 / 720, 1.0 / 24, -0.5, 1]);

const ONE = memory.data<f32>([1]);
const LEAST_POWER = memory.data<f32>([-80]);
const LOG2E = memory.data<f32>([Mathf.LOG2E]);
const LN2 = memory.data<f32>([Mathf.LN2]);
const SQRT1_2 = memory.data<f32>([Mathf.SQRT1_2]);
/** Adding 1.5 × 2²³ rounds to a whole number and leaves it in the low bits. */
const ROUNDING = memory.data<f32>([12582912]);

/** sum × x + the coefficient at that address: one step of Horner's rule. */
function horner(sum: v128, x: v128, coefficient: usize): v128 {
  return f32x4.add(f32x4.mul(sum, x), v128.load32_splat(coefficient));
}

/** The polynomial in x with these `count` coefficients, from four to seven. */
function polynomial(x: v128, coefficients: usize, count: i32): v128 {
  let sum = inline.always(horner(v128.load32_splat(coefficients), x, coefficients + 4));
  sum = inline.always(horner(sum, x, coefficients + 8));
  sum = inline.always(horner(sum, x, coefficients + 12));
  if (count > 4) sum = inline.always(horner(sum, x, coefficients + 16));
  if (count > 5) sum = inline.always(horner(sum, x, coefficients + 20));
  return count > 6 ? inline.always(horner(sum, x, coefficients + 24)) : sum;
}

/** eˣ for x below 88. Anything under −80 counts as −80. */
export function exp(power: v128): v128 {
  const x = f32x4.pmax(power, v128.load32_splat(LEAST_POWER));
  const rounded = inline.always(horner(x, v128.load32_splat(LOG2E), ROUNDING));
  const rest = f32x4.sub(x, f32x4.mul(f32x4.sub(rounded, v128.load32_splat(ROUNDING)), v128.load32_splat(LN2)));
  return i32x4.add(inline.always(polynomial(rest, EXP, 7)), i32x4.shl(rounded, 23));
}

/** ln x for a positive, normal x. */
export function log(x: v128): v128 {
  // x = mantissa × 2^exponent, with the mantissa between √½ and √2.
  const exponent = i32x4.shr_s(i32x4.sub(x, v128.load32_splat(SQRT1_2)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const one = v128.load32_splat(ONE);
  const ratio = f32x4.div(f32x4.sub(mantissa, one), f32x4.add(mantissa, one));
  const series = inline.always(polynomial(f32x4.mul(ratio, ratio), LOG, 4));
  return f32x4.add(f32x4.mul(series, ratio), f32x4.mul(f32x4.convert_i32x4_s(exponent), v128.load32_splat(LN2)));
}

/** sin x for |x| up to π/2. */
export function sin(x: v128): v128 {
  return f32x4.mul(inline.always(polynomial(f32x4.mul(x, x), SIN, 6)), x);
}

/** cos x for |x| up to π/2. */
export function cos(x: v128): v128 {
  return inline.always(polynomial(f32x4.mul(x, x), COS, 7));
}
