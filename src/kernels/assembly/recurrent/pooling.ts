// The mean of the top layer's outputs over the months. They lie where their gradients later go.
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { Layer, LINE, VECTOR } from "./layer";

/** Puts each unit's mean in the place of its first month. */
export function averageMonths(layer: Layer): void {
  const monthBytes = LINE * layer.units;
  const end = layer.outputGradient + monthBytes * layer.months;
  const share = f32x4.splat(1 / <f32>layer.months);
  for (let first = layer.outputGradient; first < layer.outputGradient + monthBytes; first += VECTOR) {
    let sum = f32x4.splat(0);
    for (let place = first; place < end; place += monthBytes) sum = f32x4.add(sum, v128.load(place));
    v128.store(first, f32x4.mul(sum, share));
  }
}

/** Shares the gradient of each mean, which lies in the first month's place, among all the months. */
export function shareAmongMonths(layer: Layer): void {
  const monthBytes = LINE * layer.units;
  const end = layer.outputGradient + monthBytes * layer.months;
  const share = f32x4.splat(1 / <f32>layer.months);
  for (let first = layer.outputGradient; first < layer.outputGradient + monthBytes; first += VECTOR) {
    const gradient = f32x4.mul(v128.load(first), share);
    for (let place = first; place < end; place += monthBytes) v128.store(place, gradient);
  }
}
