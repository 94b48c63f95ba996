// Files that are Mach-O by their headers alone, for tests that need no signature.
const CPUS = { x86_64: 0x01000007, arm64: 0x0100000c, i386: 7, ppc: 18 };
const TYPES = { object: 1, executable: 2, dylib: 6, bundle: 8, dsym: 10 };

function words(values, bigEndian = true) {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeUInt32BE(value, index * 4));
  return bigEndian ? bytes : bytes.swap32();
}

export function thinHeader(type = "executable", architecture = "arm64") {
  const cpu = CPUS[architecture];
  const magic = cpu >> 24 ? 0xfeedfacf : 0xfeedface;
  return words([magic, cpu, 0, TYPES[type], 0, 0, 0, 0], architecture === "ppc");
}

/** `slices` maps an architecture to its bytes. */
export function fatFile(slices, { wide = false, alignment = 16384 } = {}) {
  const rows = Object.entries(slices);
  const file = Buffer.alloc((rows.length + 1) * alignment);
  const table = rows.flatMap(([architecture, bytes], index) => {
    const offset = (index + 1) * alignment;
    bytes.copy(file, offset);
    const range = wide ? [0, offset, 0, bytes.length, 14, 0] : [offset, bytes.length, 14];
    return [CPUS[architecture], 0, ...range];
  });
  words([wide ? 0xcafebabf : 0xcafebabe, rows.length, ...table]).copy(file);
  return file;
}

export const JAVA_CLASS = words([0xcafebabe, 52, 0, 0]);
