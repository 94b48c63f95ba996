// Writes the library's types as one file, with only the declarations that its exports lead to. Whole files would
// bring internal types with them, and those need Node's types, which a consumer may not have.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
// TypeScript 7 has no API in JavaScript, and ts-morph carries a compiler that has.
import { ts } from "ts-morph";

/** The top-level statement that declares a symbol, if one does. */
function statementOf(symbol) {
  const [declaration] = symbol?.declarations ?? [];
  const statement =
    declaration && ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return statement?.parent && ts.isSourceFile(statement.parent) ? statement : undefined;
}

/** The text of one declaration file that stands for `entry` and all that it imports. */
function bundle(entry) {
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const target = (symbol) =>
    symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const names = new Map();

  /** Two modules may declare one name, and then the later gets a suffix. */
  function nameOf(symbol) {
    if (!names.has(symbol)) {
      const isTaken = [...names.values()].includes(symbol.name);
      names.set(symbol, isTaken ? `${symbol.name}_${names.size}` : symbol.name);
    }
    return names.get(symbol);
  }

  /** The text of a node with its comments, and with each top-level name as the one file has it. */
  function textOf(node) {
    const { text } = node.getSourceFile();
    const named = ts.isImportTypeNode(node) && !node.typeArguments ? node.qualifier : node;
    const symbol = ts.isIdentifier(named) ? target(checker.getSymbolAtLocation(named)) : undefined;
    if (statementOf(symbol)) return text.slice(node.pos, node.getStart()) + nameOf(symbol);
    let [result, end] = ["", node.pos];
    ts.forEachChild(node, (child) => {
      result += text.slice(end, child.pos) + textOf(child);
      end = child.end;
    });
    return result + text.slice(end, node.end);
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const list = exported.map((symbol) => {
    const name = nameOf(target(symbol));
    return name === symbol.name ? name : `${name} as ${symbol.name}`;
  });
  const statements = [];
  // The loop also visits the names that `textOf` adds on its way.
  for (const symbol of names.keys())
    statements.push(
      textOf(statementOf(symbol))
        .trim()
        .replace(/^export /m, ""),
    );
  return `${statements.join("\n")}\nexport { ${list.join(", ")} };\n`;
}

export function writeDeclarations(file) {
  const folder = mkdtempSync(join(tmpdir(), "codesign-audit-types-"));
  try {
    const args = ["node_modules/typescript/bin/tsc", "--project", "tsconfig.types.json", "--outDir", folder];
    execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
    writeFileSync(file, bundle(join(folder, "src/index.d.ts")));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
