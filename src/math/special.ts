// Special functions from stdlib. They come in a great many packages, so the build bundles those into this module's
// output, and no other module may import them.
import stdlibErfc from "@stdlib/math-base-special-erfc";
import stdlibErfcinv from "@stdlib/math-base-special-erfcinv";
import stdlibGammaln from "@stdlib/math-base-special-gammaln";

/** The complementary error function. */
export const erfc: (x: number) => number = stdlibErfc;

/** The inverse of `erfc`. */
export const erfcinv: (x: number) => number = stdlibErfcinv;

/** ln |Γ(x)| */
export const gammaln: (x: number) => number = stdlibGammaln;
