// Reads XML plists as CoreFoundation does, which an XML parser does not: a carriage return in a name stays one,
// control characters pass, and no entity can be declared.
import { Invalid, need } from "./invalid.js";
import { MAX_PLIST_VALUES, MAX_SYNTAX_DEPTH } from "./limits.js";
import type { MakeDict, PlistValue } from "./plist-value.js";

interface Tag {
  readonly name: string;
  readonly form: "open" | "close" | "empty";
}

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const IGNORED = [
  ["<!--", "-->"],
  ["<?", "?>"],
  ["<!DOCTYPE", ">"],
] as const;

function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d{1,7}|x[\da-fA-F]{1,6});|(\w{1,4});)?/g, (_, code?: string, name?: string) => {
    const point = code === undefined ? Infinity : Number(`0${code}`);
    const character = point <= 0x10ffff ? String.fromCodePoint(point) : ENTITIES.get(name ?? "");
    need(character, "it has an unknown entity");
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
      need(text.trim() !== "" && !Number.isNaN(Number(text)), `<${name}> holds no number`);
      return Number(text);
    case "date":
      need(!Number.isNaN(Date.parse(text)), "<date> holds no date");
      return new Date(text);
    default:
      throw new Invalid(`<${name}> is not a value`);
  }
}

export function parseXmlPlist(xml: string, makeDict: MakeDict): PlistValue {
  const space = /\s*/y;
  const tagForm = /<(\/?)([a-z]{1,16})(\s[^<>]*|\/)?>/y;
  let at = 0;
  let values = 0;

  /** Moves past the next `end`, and gives the text before it. */
  function until(end: string): string {
    const start = at;
    const found = xml.indexOf(end, at);
    need(found >= 0, "it ends too soon");
    at = found + end.length;
    return xml.slice(start, found);
  }

  function spend(): void {
    need(++values <= MAX_PLIST_VALUES, `it has more than ${MAX_PLIST_VALUES} values`);
  }

  /** The text before the next tag. Its entities are counted first, as each takes memory to replace. */
  function characters(): string {
    const text = until("<");
    for (let n = text.indexOf("&"); n >= 0; n = text.indexOf("&", n + 1)) spend();
    return text.includes("&") ? decodeEntities(text) : text;
  }

  function nextTag(): Tag {
    for (;;) {
      space.lastIndex = at;
      space.test(xml);
      at = tagForm.lastIndex = space.lastIndex;
      const [whole, slash, name = ""] = tagForm.exec(xml) ?? [];
      if (whole) {
        at += whole.length;
        return { name, form: slash ? "close" : whole.endsWith("/>") ? "empty" : "open" };
      }
      const ignored = IGNORED.find(([start]) => xml.startsWith(start, at));
      need(ignored, `expected an XML tag at offset ${at}`);
      until(ignored[1]);
    }
  }

  function textIn(tag: Tag): string {
    if (tag.form === "empty") return "";
    let text = characters();
    while (xml.startsWith("![CDATA[", at)) {
      at += "![CDATA[".length;
      spend();
      text += until("]]>") + characters();
    }
    at--;
    need(closes(tag, nextTag()), `<${tag.name}> holds a tag`);
    return text;
  }

  function closes(opening: Tag, tag: Tag): boolean {
    need(tag.form !== "close" || tag.name === opening.name, `</${tag.name}> closes <${opening.name}>`);
    return tag.form === "close";
  }

  function itemsIn<T>(parent: Tag, read: (tag: Tag) => T): T[] {
    const items: T[] = [];
    if (parent.form === "empty") return items;
    for (let tag = nextTag(); !closes(parent, tag); tag = nextTag()) items.push(read(tag));
    return items;
  }

  function value(tag: Tag, depth: number): PlistValue {
    need(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply");
    spend();
    need(tag.form !== "close", "a value is missing");
    const inner = (child: Tag) => value(child, depth + 1);
    switch (tag.name) {
      case "plist": {
        const [root, extra] = itemsIn(tag, inner);
        need(root !== undefined && extra === undefined, "<plist> must hold one value");
        return root;
      }
      case "array":
        return itemsIn(tag, inner);
      case "dict":
        return makeDict(
          itemsIn(tag, (key) => {
            need(key.name === "key", "a value has no key");
            return [textIn(key), inner(nextTag())];
          }),
        );
      default:
        return scalar(tag.name, textIn(tag));
    }
  }

  return value(nextTag(), 0);
}
