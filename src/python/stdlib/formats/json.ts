// Models `json`.
import { parseTree, type Node, type ParseError } from "jsonc-parser";
import { floatText, getAttribute, harmlessNative, invoke, Native, put, type Call } from "../../eval/api.js";
import { exceptionClass } from "../../values/exceptions.js";
import { causeOf } from "../../values/inspect.js";
import { hole, Str, str } from "../../values/str.js";
import { Dict, Float, list, Seq, valueOf, type Value } from "../../values/values.js";

const MAX_INDENT = 16;

function parse(call: Call, source: Str): Value {
  const text = source.isBytes ? Buffer.from(call.asText(source), "latin1").toString() : call.asText(source);
  const hook = call.optional(-1, "object_hook");
  call.m.countSteps(text.length >> 2);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { disallowComments: true });
  if (!root || errors.length > 0) throw call.error("JSONDecodeError", "the text is not valid JSON");
  const whole = source.pieces.length === 1 ? source.at : undefined;
  // When the text is exactly a span of a source file, each value can point at its own place in that file.
  const spanOf = ({ offset, length }: Node) =>
    whole && whole.end - whole.start === text.length
      ? { file: whole.file, start: whole.start + offset, end: whole.start + offset + length }
      : source.at;
  const convert = (node: Node | undefined): Value => {
    if (node?.type === "string") return str(String(node.value), spanOf(node));
    if (node?.type === "boolean") return node.value === true;
    if (node?.type === "array") return list((node.children ?? []).map(convert), spanOf(node));
    if (node?.type === "number") {
      return /[.e]/i.test(text.slice(node.offset, node.offset + node.length))
        ? new Float(Number(node.value))
        : Number(node.value);
    }
    if (node?.type !== "object") return null;
    const dict = new Dict("dict");
    for (const { children = [] } of node.children ?? [])
      put(call, dict, convert(children[0]), convert(children[1]));
    return hook ? invoke(call.with([dict]), hook) : dict;
  };
  return convert(root);
}

function serialize(call: Call, value: Value, indent?: string): string {
  const inside = (items: string[]) => {
    if (indent === undefined || items.length === 0) return items.join(", ");
    const text = `\n${items.join(",\n")}`.replaceAll("\n", `\n${indent}`);
    call.m.countTextSteps(text.length);
    return `${text}\n`;
  };
  call.m.countSteps(1);
  if (value instanceof Str) {
    call.m.countTextSteps(value.text.length);
    return JSON.stringify(call.asText(value)).replace(
      /[^ -\x7f]/g,
      (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  }
  if (value instanceof Seq)
    return `[${inside(value.data.map((item) => serialize(call, valueOf(item), indent)))}]`;
  if (value instanceof Dict && value.type === "dict") {
    const keyOf = (key: Value) => (key instanceof Str ? key : str(serialize(call, key)));
    return `{${inside(Array.from(value.data.values(), (it) => `${serialize(call, keyOf(it.key))}: ${serialize(call, it.value, indent)}`))}}`;
  }
  if (value instanceof Float) return floatText(value.value);
  if (value !== null && typeof value === "object") throw call.unmodelled(value);
  return String(value);
}

function dumps(call: Call): Str {
  const value = call.value(0, "obj");
  const indent = call.optional(-1, "indent");
  const isModelled = call.keywords.size === (typeof indent === "number" && indent <= MAX_INDENT ? 1 : 0);
  if (!isModelled || causeOf(value)) return hole(call.cause(value));
  return str(
    serialize(call, value, typeof indent === "number" ? " ".repeat(Math.max(0, indent)) : undefined),
  );
}

export function jsonModule(): Native {
  return harmlessNative("json", {
    JSONDecodeError: exceptionClass("JSONDecodeError"),
    loads: (call) => parse(call, call.str(0)),
    load: (call) => parse(call, call.asStr(invoke(call.with([]), getAttribute(call, call.value(0), "read")))),
    dumps,
    dump: (call) => invoke(call.with([dumps(call)]), getAttribute(call, call.value(1, "fp"), "write")),
  });
}
