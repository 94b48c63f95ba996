function element(value) {
  if (typeof value === "boolean") return `<${value}/>`;
  if (typeof value === "number") return `<real>${value}</real>`;
  if (typeof value === "string") return `<string>${escape(value)}</string>`;
  if (Buffer.isBuffer(value)) return `<data>${value.toString("base64")}</data>`;
  if (Array.isArray(value)) return `<array>${value.map(element).join("")}</array>`;
  const entries = Object.entries(value).map(([key, item]) => `<key>${escape(key)}</key>${element(item)}\n`);
  return `<dict>\n${entries.join("")}</dict>`;
}

const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** The XML plist of an object. */
export function plist(value) {
  return Buffer.from(
    `<?xml version="1.0" encoding="UTF-8"?>\n<plist version="1.0">\n${element(value)}\n</plist>\n`,
  );
}
