/**
 * The last parts of a book's figure in a scenario, by their places from the end: the standard error of a reserve before its
 * floor, which a loss lacks; what the floor adds; and how far the bias of the costs lifts the figure.
 */
export const LAST_PARTS = { noise: -3, floor: -2, costBias: -1 } as const;
