// Reads the Mach-O load commands that matter to a signature, as <mach-o/loader.h> defines them.
import type { ByteSource } from "../../io/byte-source.js";
import { bytesAt, ensure, parsing } from "../support/invalid-code.js";
import { MAX_LOAD_COMMAND_BYTES } from "../support/limits.js";
import type { MachHeader, Slice } from "./macho.js";

/** A range of bytes. Its offset counts from the start of the slice. */
export interface Range {
  readonly offset: number;
  readonly size: number;
}

export interface LoadCommands {
  /** The offset at which the header and the load commands end. */
  end: number;
  signature?: Range;
  linkEdit?: Range;
  /** The section that holds the Info.plist of a tool that has no bundle. */
  infoPlist?: Range;
  macosSdk?: string;
}

const LC_SEGMENT = 0x01;
const LC_SEGMENT_64 = 0x19;
const LC_CODE_SIGNATURE = 0x1d;
const LC_VERSION_MIN_MACOSX = 0x24;
const LC_BUILD_VERSION = 0x32;
const PLATFORM_MACOS = 1;

const SEGMENT_32 = { fileOffset: 32, fileSize: 36, sections: 56, section: 68, size: 36, offset: 40 };
const SEGMENT_64 = { fileOffset: 40, fileSize: 48, sections: 72, section: 80, size: 40, offset: 48 };

function fieldsOf(bytes: Buffer, { littleEndian, is64 }: MachHeader) {
  const word = (at: number) => bytesAt(bytes, at, 4)[littleEndian ? "readUInt32LE" : "readUInt32BE"]();
  const long = (at: number) =>
    Number(bytesAt(bytes, at, 8)[littleEndian ? "readBigUInt64LE" : "readBigUInt64BE"]());
  const name = (at: number) => bytesAt(bytes, at, 16).toString("latin1").split("\0")[0];
  return { word, address: is64 ? long : word, name };
}

function readCommand(bytes: Buffer, header: MachHeader, found: LoadCommands): void {
  const { word, address, name } = fieldsOf(bytes, header);
  const version = (at: number) => `${word(at) >>> 16}.${(word(at) >>> 8) & 0xff}`;
  const type = word(0);
  if (type === LC_CODE_SIGNATURE) {
    ensure(!found.signature, "it names two signatures");
    found.signature = { offset: word(8), size: word(12) };
  } else if (type === LC_VERSION_MIN_MACOSX) {
    found.macosSdk = version(12);
  } else if (type === LC_BUILD_VERSION && word(8) === PLATFORM_MACOS) {
    found.macosSdk = version(16);
  } else if (type === (header.is64 ? LC_SEGMENT_64 : LC_SEGMENT)) {
    const layout = header.is64 ? SEGMENT_64 : SEGMENT_32;
    if (name(8) === "__LINKEDIT") {
      found.linkEdit = { offset: address(layout.fileOffset), size: address(layout.fileSize) };
    }
    if (name(8) !== "__TEXT") return;
    for (let at = layout.sections; at + layout.section <= bytes.length; at += layout.section) {
      if (name(at) !== "__info_plist") continue;
      found.infoPlist = { offset: word(at + layout.offset), size: address(at + layout.size) };
    }
  }
}

export function readLoadCommands(source: ByteSource, slice: Slice, header: MachHeader): LoadCommands {
  return parsing("the Mach-O header", () => {
    const headerBytes = header.is64 ? 32 : 28;
    const head = fieldsOf(source.read(slice.offset, headerBytes), header);
    const length = head.word(20);
    ensure(headerBytes + length <= slice.size, "its load commands lie past the end of the file");
    ensure(
      length <= MAX_LOAD_COMMAND_BYTES,
      `its load commands have more than ${MAX_LOAD_COMMAND_BYTES} bytes`,
    );
    const commands = source.read(slice.offset + headerBytes, length);
    const { word } = fieldsOf(commands, header);
    const found: LoadCommands = { end: headerBytes + length };
    for (let left = head.word(16), at = 0; left > 0; left--) {
      const size = word(at + 4);
      ensure(size >= 8, "a load command is too short");
      readCommand(bytesAt(commands, at, size), header, found);
      at += size;
    }
    return found;
  });
}
