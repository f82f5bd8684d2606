/**
 * The chance of being alive at months 0 to `months`, with a constant force within each year of age. `rates` are the
 * probabilities of death by year of age from the present one, of which `monthsPastBirthday` have gone by.
 */
export function monthlySurvival(rates: Float64Array, monthsPastBirthday: number, months: number): Float64Array {
  const monthly = rates.map((rate) => (1 - rate) ** (1 / 12));
  const survival = new Float64Array(months + 1).fill(1);
  for (let month = 0; month < months; month++) {
    survival[month + 1] = survival[month] * monthly[Math.floor((monthsPastBirthday + month) / 12)];
  }
  return survival;
}
