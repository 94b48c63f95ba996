// Interns names, so that the evaluators can compare them quickly.

/** The table is emptied at this size, so that a long-lived process does not keep every name that it has seen. */
const MAX_NAMES = 20_000;

const names = new Map<string, string>();

/**
 * Returns the single copy of `text` that V8 keeps for property names. Maps and `===` compare such strings by address,
 * whereas they compare a slice of a file character by character.
 */
export function intern(text: string): string {
  let name = names.get(text);
  if (name === undefined) {
    if (names.size >= MAX_NAMES) names.clear();
    name = Object.keys({ __proto__: null, [text]: true })[0] ?? text;
    names.set(name, name);
  }
  return name;
}
