// Brings a variable into a Python function's scope, by passing it down from the function's callers.
import type { Span } from "../../model/source.js";
import { insert, textOf } from "../text/edit.js";
import type { Edit } from "../text/edit.js";
import { bracketsAround, headersAround, linesAfter } from "./syntax.js";
import type { Brackets } from "./syntax.js";

/** Matches an argument or parameter that is not simply positional. */
const NOT_POSITIONAL = /^(\*|\w+\s*(:[^=]*)?=(?!=))/;

/**
 * Returns the edits that make `variable` visible at `place`. There are none when it is visible already, and the result
 * is undefined when it cannot be passed down. `done` holds the functions that have been given the parameter.
 */
export function passDown(variable: string, place: Span, done = new Set<string>()): Edit[] | undefined {
  const { file } = place;
  const binding = String.raw`${variable}\s*=(?!=)`;
  if (new RegExp(`^${binding}`, "m").test(file.text)) return [];
  const header = headersAround(place).at(-1);
  if (!header) return undefined;
  const isAssigned = linesAfter(file, header.start, 1).some(
    ({ text, start }) => start < place.start && new RegExp(`^${binding}`).test(text),
  );
  if (isAssigned) return [];
  const [opening = "", name] = /^def (\w+)\(/.exec(header.text) ?? [];
  const parameters = bracketsOpenedAt({ ...place, start: header.start + opening.length });
  if (name === undefined || !parameters) return undefined;
  const hasParameter = parameters.items.some((it) => /^\w+/.exec(textOf(it))?.[0] === variable);
  if (hasParameter || done.has(name)) return [];
  done.add(name);

  const position = positionalCount(parameters);
  const edits = [addItem(parameters, position, variable)];
  for (const { 0: call, index } of file.text.matchAll(
    new RegExp(String.raw`(?<![\w.]|def )${name}\(`, "g"),
  )) {
    const args = bracketsOpenedAt({ ...place, start: index + call.length });
    // The name may be in a comment or a string.
    if (!args) continue;
    const above = passDown(variable, args, done);
    if (!above) return undefined;
    const isPositional = positionalCount(args) >= position;
    edits.push(
      ...above,
      isPositional
        ? addItem(args, position, variable)
        : addItem(args, args.items.length, `${variable}=${variable}`),
    );
  }
  return edits.length > 1 ? edits : undefined;
}

/** Returns the brackets that open just before a span's start. */
function bracketsOpenedAt({ file, start }: Span): Brackets | undefined {
  return bracketsAround({ file, start, end: start }).find((it) => it.start === start - 1);
}

function positionalCount({ items }: Brackets): number {
  const index = items.findIndex((item) => NOT_POSITIONAL.test(textOf(item)));
  return index < 0 ? items.length : index;
}

function addItem({ file, start, items }: Brackets, position: number, text: string): Edit {
  const [previous, next] = [items[position - 1], items[position]];
  if (previous) return insert(file, previous.end, `, ${text}`);
  return next ? insert(file, next.start, `${text}, `) : insert(file, start + 1, text);
}
