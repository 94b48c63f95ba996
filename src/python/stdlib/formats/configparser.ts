// Models `configparser`, for reading one file that has no interpolation and no `DEFAULT` section.
import { boundedConcat, Native, Unmodelled, type Call } from "../../eval/api.js";
import { Str, str } from "../../values/str.js";
import { list, Names, tuple, type Value } from "../../values/values.js";
import { pathArgument } from "../system/os-path.js";

/** Maps each option of a section to the lines of its value. */
type Section = Map<string, Str[]>;

function parse(call: Call, source: Str): Map<string, Section> {
  const sections = new Map<string, Section>();
  let section: Section | undefined;
  let option: { indent: number; lines: Str[] } | undefined;
  call.m.countSteps(source.text.length >> 2);
  for (const { 0: line, index } of call.asText(source).matchAll(/^.*/gm)) {
    const [text, indent] = [line.trim(), line.search(/\S/)];
    const from = (offset: number) => source.slice(index + indent + offset, index + indent + text.length);
    if (/^[#;]/.test(text)) continue;
    if (text.includes("%") || text === "[DEFAULT]") throw call.unmodelled();
    const [start] = /^[^=:]+[=:]\s*/.exec(text) ?? [];
    if (text === "") option?.lines.push(str(""));
    else if (option && indent > option.indent) option.lines.push(from(0));
    else if (/^\[.+\]$/.test(text)) {
      sections.set(text.slice(1, -1), (section = new Map()));
      option = undefined;
    } else if (section && start) {
      option = { indent, lines: [from(start.length)] };
      section.set(start.trimEnd().slice(0, -1).trimEnd().toLowerCase(), option.lines);
    } else throw call.unmodelled();
  }
  return sections;
}

function optionOf(call: Call, section: Section | undefined, name: string): Str | undefined {
  const lines = section?.get(name.toLowerCase());
  const kept = lines?.slice(0, lines.findLastIndex(({ text }) => text !== "") + 1);
  return kept && boundedConcat(call, kept.flatMap((line) => [str("\n"), line]).slice(1));
}

const namesOf = (map: ReadonlyMap<string, unknown>) => Array.from(map.keys(), (name) => str(name));

function itemsOfSection(call: Call, section: Section): Value {
  return list(namesOf(section).map((name) => tuple([name, optionOf(call, section, name.text) ?? null])));
}

function found<T>(call: Call, value: T | undefined, name: string): T {
  if (value === undefined) throw call.error("KeyError", name);
  return value;
}

function sectionProxy(section: Section): Native {
  const members: Native["members"] = {
    get: (call) => optionOf(call, section, call.text(0, "option")) ?? call.given(1, "fallback") ?? null,
    items: (call) => itemsOfSection(call, section),
  };
  return new Native("SectionProxy", members, {
    items: () => namesOf(section),
    contains: (key, call) => section.has(call.asText(key).toLowerCase()),
    index: (key, call) => found(call, optionOf(call, section, call.asText(key)), call.asText(key)),
    ...READ_ONLY,
  });
}

const stop = (call: Call) => call.m.stop(call.cause().reason);
/** A method that is not modelled could change an option, so using one stops the evaluation. */
const READ_ONLY: Native["behaviour"] = {
  attribute: (_, call) => stop(call),
  assign: (_, __, call) => stop(call),
};

function configParser(making: Call): Value {
  if (making.args.length + making.keywords.size > 0) throw making.unmodelled();
  const state = new Names(new Map([["source", str("")]]));
  const source = (call: Call) => call.asStr(call.m.narrow(state.data.get("source") ?? null));
  const load = (call: Call, text: () => Str) => {
    if (source(call).text !== "") stop(call);
    try {
      call.m.edit(state).set("source", text());
    } catch (error) {
      if (error instanceof Unmodelled) stop(call);
      throw error;
    }
    return call.unknown();
  };
  const sections = (call: Call) => parse(call, source(call));
  const section = (call: Call, name: string) => found(call, sections(call).get(name), name);
  const members: Native["members"] = {
    read: (call) => load(call, () => call.m.system.read(call, pathArgument(call, 0, "filenames"), false)),
    read_string: (call) => load(call, () => call.str(0, "string")),
    sections: (call) => list(namesOf(sections(call))),
    items: (call) => itemsOfSection(call, section(call, call.text(0, "section"))),
    get: (call) =>
      optionOf(call, sections(call).get(call.text(0, "section")), call.text(1, "option")) ??
      call.value(-1, "fallback"),
  };
  return new Native("ConfigParser", members, {
    contains: (key, call) => sections(call).has(call.asText(key)),
    index: (key, call) => sectionProxy(section(call, call.asText(key))),
    ...READ_ONLY,
  });
}

export function configparserModule(): Native {
  return new Native("configparser", { ConfigParser: configParser, RawConfigParser: configParser });
}
