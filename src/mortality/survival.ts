/** How deaths fall within a year of age. */
export type WithinYear = "constant-force" | "uniform";

/**
 * The chance of being alive at months 0 to `months`. `rates` are the probabilities of death by year of age from the
 * present one, of which `monthsPastBirthday` have gone by. That must be whole under a constant force.
 */
export function monthlySurvival(
  rates: Float64Array,
  monthsPastBirthday: number,
  months: number,
  within: WithinYear = "constant-force",
): Float64Array {
  const survival = new Float64Array(months + 1).fill(1);
  let [year, atBirthday] = [0, 1 / (1 - (rates[0] * monthsPastBirthday) / 12)];
  let monthly = (1 - rates[0]) ** (1 / 12);
  for (let month = 1; month <= months; month++) {
    const past = monthsPastBirthday + month;
    if (past > 12 * (year + 1)) {
      atBirthday *= 1 - rates[year++];
      monthly = (1 - rates[year]) ** (1 / 12);
    }
    survival[month] =
      within === "uniform" ? atBirthday * (1 - rates[year] * (past / 12 - year)) : survival[month - 1] * monthly;
  }
  return survival;
}
