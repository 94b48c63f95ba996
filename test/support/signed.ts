// Small Mach-O files, bundles and xcframeworks, signed as codesign signs them.
//
// A `signing` is `{ identity, ...options }`. The identity comes from authority.ts, or is "adhoc", or is absent for
// unsigned code. Its options:
//   entitlements     an object; `derEntitlements` is the DER form's bytes
//   hardenedRuntime  true unless it is turned off
//   team             the code directory's, by default the identity's
//   flags            further flags of the code directory
//   designated       the words and blobs of a compiled designated requirement
//   stamp            false for no timestamp, or a function from `stampedBy`
//   digests          one for each code directory, by default ["sha256"]
//   cms              makes the CMS from the directories, in place of the identity
//   edit             changes the map of blobs by slot, after signing
import { hashOf, signDirectories } from "./authority.js";
import { plist } from "./plist.js";

const CPUS = { arm64: [0x0100000c, 0], x86_64: [0x01000007, 3] };
const FILE_TYPES = { object: 1, executable: 2, dylib: 6, bundle: 8, dsym: 10 };
const SIGNATURE_FILES = {
  0: "CodeDirectory",
  2: "CodeRequirements",
  4096: "CodeRequirements-1",
  65536: "CodeSignature",
};
const CMS_SLOT = 0x10000;
const PAGE = 4096;

const big = (...words) => Buffer.from(Uint32Array.from(words).buffer).swap32();
const little = (...words) => Buffer.from(Uint32Array.from(words).buffer);
export const blob = (magic, body) => Buffer.concat([big(magic, body.length + 8), body]);

function codeDirectory(code, pageSize, specials, digest, signing) {
  const { identity, identifier = "com.example.code", team = identity.team, hardenedRuntime = true } = signing;
  const size = hashOf(digest, "").length;
  const specialHashes = [7, 6, 5, 4, 3, 2, 1].map((slot) =>
    specials.has(slot) ? hashOf(digest, specials.get(slot)) : Buffer.alloc(size),
  );
  const pages = [];
  for (let at = 0; at < code.length; at += pageSize || code.length) {
    pages.push(hashOf(digest, code.subarray(at, at + (pageSize || code.length))));
  }
  const names = Buffer.from(`${identifier}\0${team ?? ""}\0`);
  const flags = (identity === "adhoc" ? 0x2 : 0) | (hardenedRuntime ? 0x10000 : 0) | signing.flags;
  const header = Buffer.concat([
    big(0x20200, flags, 52 + names.length + 7 * size, 52, 7, pages.length, code.length),
    Buffer.of(size, digest === "sha1" ? 1 : 2, 0, pageSize && Math.log2(pageSize)),
    big(0, 0, team ? 53 + identifier.length : 0),
  ]);
  return {
    digest,
    bytes: blob(0xfade0c02, Buffer.concat([header, names, ...specialHashes, Buffer.concat(pages)])),
  };
}

/** In `expression`, a number is one word, and text or bytes are stored with their length. */
function requirementSet(expression) {
  if (!expression) return blob(0xfade0c01, big(0));
  const fields = expression.map((field) => {
    if (typeof field === "number") return big(field);
    const bytes = Buffer.from(field);
    return Buffer.concat([big(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
  });
  return blob(
    0xfade0c01,
    Buffer.concat([big(1, 3, 20), blob(0xfade0c00, Buffer.concat([big(1), ...fields]))]),
  );
}

/** The parts of a signature, by slot. */
export function signatureParts(code, pageSize, signing) {
  const { identity, entitlements, derEntitlements, digests = ["sha256"], stamp = identity.stamp } = signing;
  const parts = new Map([[2, requirementSet(signing.designated)]]);
  if (entitlements) parts.set(5, blob(0xfade7171, plist(entitlements)));
  if (derEntitlements) parts.set(7, blob(0xfade7172, derEntitlements));
  const specials = new Map([...parts, ...(signing.bundleParts ?? [])]);
  const directories = digests.map((digest) => codeDirectory(code, pageSize, specials, digest, signing));
  directories.forEach(({ bytes }, n) => parts.set(n === 0 ? 0 : 0xfff + n, bytes));
  const cms =
    signing.cms ?? ((it) => (identity === "adhoc" ? Buffer.alloc(0) : signDirectories(identity, it, stamp)));
  parts.set(CMS_SLOT, cms(directories));
  signing.edit?.(parts);
  return parts;
}

export function superBlob(parts) {
  const blobs = [...parts].map(([slot, bytes]) => (slot === CMS_SLOT ? blob(0xfade0b01, bytes) : bytes));
  let offset = 12 + 8 * blobs.length;
  const index = [...parts.keys()].map((slot, n) => big(slot, (offset += blobs[n].length) - blobs[n].length));
  return blob(0xfade0cc0, Buffer.concat([big(blobs.length), ...index, ...blobs]));
}

/**
 * A thin Mach-O file with `size` bytes before its signature, and `room` for that. `fill` tells one file from another.
 * With `linkEditShortBy` it has a __LINKEDIT segment, which ends that many bytes before the file does.
 */
export function machO({
  type = "executable",
  architecture = "arm64",
  sdk = [14, 0],
  size = 2 * PAGE + 512,
  fill = "code",
  room = 12 * 1024 + Math.ceil(size / PAGE) * 64,
  linkEditShortBy,
  ...signing
} = {}) {
  const commands = [little(0x32, 24, 1, 0xb0000, (sdk[0] << 16) | (sdk[1] << 8), 0)];
  if (signing.identity) commands.push(little(0x1d, 16, size, room));
  if (linkEditShortBy !== undefined) {
    const name = Buffer.concat([Buffer.from("__LINKEDIT")], 16);
    commands.push(
      Buffer.concat([little(0x19, 72), name, little(0, 0, 0, 0, size, 0, room - linkEditShortBy)], 72),
    );
  }
  const table = Buffer.concat(commands);
  const header = little(
    0xfeedfacf,
    ...CPUS[architecture],
    FILE_TYPES[type],
    commands.length,
    table.length,
    0,
    0,
  );
  const code = Buffer.alloc(size, fill);
  Buffer.concat([header, table]).copy(code);
  if (!signing.identity) return code;
  return Buffer.concat(
    [code, superBlob(signatureParts(code, signing.pageSize ?? PAGE, signing))],
    size + room,
  );
}

/** Replaces the signature that a linker gave to a thin 64-bit file, as `codesign --force` does. */
export function signedAgain(linked, signing) {
  const room = 32 * 1024;
  const commands = [];
  for (let at = 32; commands.length < linked.readUInt32LE(16); at += linked.readUInt32LE(at + 4))
    commands.push(at);
  const signature = commands.find((at) => linked.readUInt32LE(at) === 0x1d);
  const linkEdit = commands.find((at) => linked.toString("latin1", at + 8, at + 18) === "__LINKEDIT");
  const code = Buffer.from(linked.subarray(0, linked.readUInt32LE(signature + 8)));
  code.writeUInt32LE(room, signature + 12);
  code.writeUInt32LE(code.length + room - code.readUInt32LE(linkEdit + 40), linkEdit + 48);
  return Buffer.concat([code, superBlob(signatureParts(code, PAGE, signing))], code.length + room);
}

/** A copy with one byte changed. A negative offset counts from the end. */
export function flipped(bytes, offset, mask = 1) {
  const copy = Buffer.from(bytes);
  copy[offset < 0 ? copy.length + offset : offset] ^= mask;
  return copy;
}

/** Joins thin files, as lipo does. */
export function fat(...slices) {
  const rows = [];
  const body = [];
  let end = PAGE;
  for (const slice of slices) {
    const padding = Buffer.alloc(-end & (PAGE - 1));
    rows.push(big(slice.readUInt32LE(4), slice.readUInt32LE(8), end + padding.length, slice.length, 12));
    body.push(padding, slice);
    end += padding.length + slice.length;
  }
  return Buffer.concat([Buffer.concat([big(0xcafebabe, slices.length), ...rows], PAGE), ...body]);
}

/** The same files, less some. */
export function without(files, ...paths) {
  return Object.fromEntries(Object.entries(files).filter(([path]) => !paths.includes(path)));
}

/** The same files, inside a folder. */
export function under(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([path, file]) => [`${folder}/${path}`, file]));
}

export const RULES = {
  "^.*": true,
  "^(.*/)?\\.DS_Store$": { omit: true, weight: 2000 },
  "^Info\\.plist$": { omit: true, weight: 20 },
  "^.*\\.lproj/": { optional: true, weight: 1000 },
};

function sealOf(files, { nested = {}, rules = RULES }) {
  const isNested = (path) => Object.keys(nested).some((code) => `${path}/`.startsWith(`${code}/`));
  const plain = Object.entries(files).filter(([path]) => path !== "Info.plist" && !isNested(path));
  const files2 = Object.fromEntries([
    ...plain.map(([path, file]) => [
      path,
      typeof file === "object" && "link" in file
        ? { symlink: file.link }
        : { hash2: hashOf("sha256", file), ...(path.includes(".lproj/") && { optional: true }) },
    ]),
    ...Object.entries(nested).map(([path, requirement]) => [path, { requirement }]),
  ]);
  return plist({ files: {}, files2, rules: {}, rules2: rules });
}

/**
 * Seals `files` and adds the signature: inside a new Mach-O file at `executable`, or else detached. `nested` gives
 * the requirement for each path that is sealed as code, and `rules` replaces the seal's rules.
 */
export function sealed(files, { executable, architectures = ["arm64"], ...signing }) {
  const info = files["Info.plist"] ?? files["Resources/Info.plist"];
  const seal = signing.seal ?? sealOf(files, signing);
  const options = {
    ...signing,
    bundleParts: [
      [1, info],
      [3, seal],
    ],
  };
  const result = { ...files };
  if (signing.identity) result["_CodeSignature/CodeResources"] = seal;
  if (executable) {
    const slices = architectures.map((architecture) => machO({ ...options, architecture }));
    result[executable] = slices.length > 1 ? fat(...slices) : slices[0];
  } else if (signing.identity) {
    for (const [slot, bytes] of signatureParts(info, 0, options))
      result[`_CodeSignature/${SIGNATURE_FILES[slot]}`] = bytes;
  }
  return result;
}

/** The files of `name`.framework, from its root. */
export function framework(name, { versioned = false, files = {}, ...signing } = {}) {
  const info = { [versioned ? "Resources/Info.plist" : "Info.plist"]: plist({ CFBundleExecutable: name }) };
  const content = sealed({ ...info, ...files }, { type: "dylib", executable: name, ...signing });
  if (!versioned) return content;
  return {
    ...under("Versions/A", content),
    "Versions/Current": { link: "A" },
    [name]: { link: `Versions/Current/${name}` },
    Resources: { link: "Versions/Current/Resources" },
  };
}

/** The files of `name`.app, from its root. `files` are from its Contents. */
export function app(name, { files = {}, ...signing } = {}) {
  const info = plist({ CFBundleExecutable: name });
  return under(
    "Contents",
    sealed({ "Info.plist": info, ...files }, { executable: `MacOS/${name}`, ...signing }),
  );
}

/** The files of `name`.xcframework, from its root. `frameworks` has the files of each, by library identifier. */
export function xcframework(name, frameworks, { supported = ["arm64"], files = {}, ...signing } = {}) {
  const AvailableLibraries = Object.keys(frameworks).map((LibraryIdentifier) => ({
    LibraryIdentifier,
    LibraryPath: `${name}.framework`,
    SupportedArchitectures: supported,
  }));
  const folders = Object.entries(frameworks).map(([id, files]) => under(`${id}/${name}.framework`, files));
  return sealed(Object.assign({ "Info.plist": plist({ AvailableLibraries }) }, ...folders, files), signing);
}
