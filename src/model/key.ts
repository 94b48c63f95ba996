import { hash } from "node:crypto";

const LONGEST_PLAIN_KEY = 256;

/** Stands for a JSON text in a map. A long one is hashed, so that the map holds no second copy of a report. */
export function shortKey(json: string): string {
  return json.length <= LONGEST_PLAIN_KEY ? json : hash("sha256", json, "base64");
}
