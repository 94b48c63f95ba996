// Parses XML plists as CoreFoundation does. A general XML parser would differ: here a carriage return in a
// name is kept, control characters are allowed, and entities cannot be declared.
import { ensure, InvalidCodeError } from "../support/invalid-code.js";
import { MAX_PLIST_VALUES, MAX_SYNTAX_DEPTH } from "../support/limits.js";
import type { MakeDict, PlistValue } from "./value.js";

interface Tag {
  readonly name: string;
  readonly form: "open" | "close" | "empty";
}

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const SPACES = new Set<number | undefined>(Buffer.from(" \t\r\n"));
/** Matches a tag without its closing `>`. */
const TAG_FORM = /^<(\/?)([a-z]{1,16})(\s[^<]*|\/)?$/;
const IGNORED = [
  ["<!--", "-->"],
  ["<?", "?>"],
  ["<!DOCTYPE", ">"],
] as const;

function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d{1,7}|x[\da-fA-F]{1,6});|(\w{1,4});)?/g, (_, code?: string, name?: string) => {
    const point = code === undefined ? Infinity : Number(`0${code}`);
    const character = point <= 0x10ffff ? String.fromCodePoint(point) : ENTITIES.get(name ?? "");
    ensure(character, "it has an unknown entity");
    return character;
  });
}

function scalar(name: string, text: string): PlistValue {
  switch (name) {
    case "string":
      return text;
    case "true":
    case "false":
      return name === "true";
    case "data":
      return Buffer.from(text, "base64");
    case "integer":
    case "real":
      ensure(text.trim() !== "" && !Number.isNaN(Number(text)), `<${name}> holds no number`);
      return Number(text);
    case "date":
      ensure(!Number.isNaN(Date.parse(text)), "<date> holds no date");
      return new Date(text);
    default:
      throw new InvalidCodeError(`<${name}> is not a value`);
  }
}

/**
 * Parses UTF-8 `xml`. Values are decoded one at a time, because a seal can be large and would take twice its
 * size as a single string.
 */
export function parseXmlPlist(xml: Buffer, makeDict: MakeDict): PlistValue {
  let at = 0;
  let values = 0;

  function isNext(text: string): boolean {
    for (let n = 0; n < text.length; n++) if (xml[at + n] !== text.charCodeAt(n)) return false;
    return true;
  }

  /** Moves past the next occurrence of `end`, and returns the text before it. */
  function until(end: string): string {
    const start = at;
    const found = xml.indexOf(end.length === 1 ? end.charCodeAt(0) : end, at);
    ensure(found >= 0, "it ends too soon");
    at = found + end.length;
    return xml.toString("utf8", start, found);
  }

  function countValue(): void {
    ensure(++values <= MAX_PLIST_VALUES, `it has more than ${MAX_PLIST_VALUES} values`);
  }

  /**
   * Returns the text before the next tag. Entities count towards the limit on values before they are decoded,
   * because replacing each takes memory.
   */
  function characters(): string {
    const text = until("<");
    for (let n = text.indexOf("&"); n >= 0; n = text.indexOf("&", n + 1)) countValue();
    return text.includes("&") ? decodeEntities(text) : text;
  }

  function nextTag(): Tag {
    for (;;) {
      while (SPACES.has(xml[at])) at++;
      const ignored = IGNORED.find(([start]) => isNext(start));
      if (ignored) {
        until(ignored[1]);
        continue;
      }
      const start = at;
      const [whole, slash, name = ""] = (isNext("<") && TAG_FORM.exec(until(">"))) || [];
      if (!whole) throw new InvalidCodeError(`expected an XML tag at offset ${start}`);
      return { name, form: slash ? "close" : whole.endsWith("/") ? "empty" : "open" };
    }
  }

  function textIn(tag: Tag): string {
    if (tag.form === "empty") return "";
    let text = characters();
    while (isNext("![CDATA[")) {
      at += "![CDATA[".length;
      countValue();
      text += until("]]>") + characters();
    }
    at--;
    ensure(closes(tag, nextTag()), `<${tag.name}> holds a tag`);
    return text;
  }

  function closes(opening: Tag, tag: Tag): boolean {
    ensure(tag.form !== "close" || tag.name === opening.name, `</${tag.name}> closes <${opening.name}>`);
    return tag.form === "close";
  }

  function* itemsIn<T>(parent: Tag, read: (tag: Tag) => T): Generator<T> {
    if (parent.form === "empty") return;
    for (let tag = nextTag(); !closes(parent, tag); tag = nextTag()) yield read(tag);
  }

  /**
   * Parses the value that starts with `tag`. `section` is the value's key when it is a direct child of the
   * root dictionary.
   */
  function value(tag: Tag, depth: number, isRoot = false, section?: string): PlistValue {
    ensure(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply");
    countValue();
    ensure(tag.form !== "close", "a value is missing");
    switch (tag.name) {
      case "plist": {
        const [root, extra] = itemsIn(tag, (child) => value(child, depth + 1, isRoot));
        ensure(root !== undefined && extra === undefined, "<plist> must hold one value");
        return root;
      }
      case "array":
        return [...itemsIn(tag, (child) => value(child, depth + 1))];
      case "dict":
        return makeDict(
          itemsIn(tag, (key) => {
            ensure(key.name === "key", "a value has no key");
            const name = textIn(key);
            return [name, value(nextTag(), depth + 1, false, isRoot ? name : undefined)];
          }),
          section,
        );
      default:
        return scalar(tag.name, textIn(tag));
    }
  }

  return value(nextTag(), 0, true);
}
