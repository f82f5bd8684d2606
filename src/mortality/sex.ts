export type Sex = "female" | "male";

export const SEX_KEYS = {
  female: /^(f|females?|wom[ae]n)$/,
  male: /^(m|males?|m[ae]n)$/,
  total: /^(t|b|totals?|both(sexes)?|all|persons)$/,
} as const;

/** The words of a name such as "g2Male" or "qx_F", in lower case. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/([a-z\d])([A-Z])/g, "$1 $2")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** The sex that a name speaks of, if it speaks of one. */
export function sexOf(name: string): Sex | undefined {
  const [sex, other] = (["female", "male"] as const).filter((each) =>
    wordsOf(name).some((word) => SEX_KEYS[each].test(word)),
  );
  return other ? undefined : sex;
}
