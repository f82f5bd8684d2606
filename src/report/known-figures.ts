/** Results as their JSON file holds them: a figure that is NaN or infinite becomes null, and so prints as a dash. */
export function knownFigures<Figures>(figures: Figures): Figures {
  return JSON.parse(JSON.stringify(figures));
}
