// Makes short map keys from long texts.
import { hash } from "node:crypto";

const LONGEST_PLAIN_KEY = 256;

/** Returns a map key for a JSON text. A long text is hashed, so that the map holds no second copy of a report. */
export function shortKey(json: string): string {
  return json.length <= LONGEST_PLAIN_KEY ? json : hash("sha256", json, "base64");
}
