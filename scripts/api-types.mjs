// Describes what an entry of the package exports, as the compiler sees it: inherited members spelled out, no comments.

import { resolve } from 'node:path';
import ts from 'typescript';

/** @type {ts.TypeFormatFlags} */
const IN_FULL =
  ts.TypeFormatFlags.NoTruncation |
  ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType |
  ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Symbol} symbol
 * @returns {ts.Symbol} What an import or a re-export stands for.
 */
function original(checker, symbol) {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/**
 * @param {ts.Symbol} symbol
 * @returns {ts.Declaration[]} Its declarations in this package, as opposed to the language's.
 */
function ownDeclarations(symbol) {
  return (symbol.declarations ?? []).filter((node) =>
    resolve(node.getSourceFile().fileName).startsWith(resolve('dist')),
  );
}

/**
 * @param {ts.Declaration} node
 * @returns {boolean}
 */
function isPublic(node) {
  const name = ts.getNameOfDeclaration(node);
  if (name !== undefined && ts.isPrivateIdentifier(name)) return false;
  return (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) === 0;
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Type} type
 * @param {string} prefix
 * @returns {string[]}
 */
function describeMembers(checker, type, prefix) {
  const members = checker.getPropertiesOfType(type).filter((member) => ownDeclarations(member).some(isPublic));
  return members
    .map((member) => {
      const name = checker.symbolToString(member) + (member.flags & ts.SymbolFlags.Optional ? '?' : '');
      return `  ${prefix}${name}: ${checker.typeToString(checker.getTypeOfSymbol(member), undefined, IN_FULL)}`;
    })
    .sort();
}

/**
 * @param {ts.TypeChecker} checker
 * @param {string} name
 * @param {ts.Symbol} symbol
 * @returns {string[]}
 */
function describeSymbol(checker, name, symbol) {
  const [value, declared] = [checker.getTypeOfSymbol(symbol), checker.getDeclaredTypeOfSymbol(symbol)];
  /** @type {(signature: ts.Signature) => string} */
  const spell = (signature) => checker.signatureToString(signature, undefined, IN_FULL);
  if (symbol.flags & ts.SymbolFlags.Function)
    return value.getCallSignatures().map((signature) => `function ${name}${spell(signature)}`);
  if (symbol.flags & ts.SymbolFlags.Interface) return [`interface ${name}`, ...describeMembers(checker, declared, '')];
  if (symbol.flags & ts.SymbolFlags.TypeAlias)
    return [`type ${name} = ${checker.typeToString(declared, undefined, IN_FULL | ts.TypeFormatFlags.InTypeAlias)}`];
  if (!(symbol.flags & ts.SymbolFlags.Class))
    return [`const ${name}: ${checker.typeToString(value, undefined, IN_FULL)}`];
  return [
    `class ${name}`,
    ...value.getConstructSignatures().map((signature) => `  new ${spell(signature)}`),
    ...describeMembers(checker, value, 'static '),
    ...describeMembers(checker, declared, ''),
  ];
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Node} node
 * @returns {ts.Symbol[]} The package's own types that are named at or below `node`.
 */
function typesNamedIn(checker, node) {
  const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  const named = symbol === undefined ? [] : [original(checker, symbol)];
  node.forEachChild((child) => void named.push(...typesNamedIn(checker, child)));
  return named.filter(
    (type) => type.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias) && ownDeclarations(type).length > 0,
  );
}

/**
 * Types that an export mentions are described too, once, since a change to them breaks a user just the same.
 * @param {readonly string[]} entries Declaration files in `dist/`.
 * @returns {string[][]} The lines for each entry.
 */
export function describeEntries(entries) {
  const program = ts.createProgram(entries, { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const exported = entries.map((entry) => {
    const file = program.getSourceFile(entry);
    const module = file && checker.getSymbolAtLocation(file);
    if (module === undefined) throw new Error(`${entry} is missing or exports nothing. Run npm run build.`);
    return checker.getExportsOfModule(module).sort((a, b) => a.name.localeCompare(b.name, 'en'));
  });
  const seen = new Set(exported.flat().map((symbol) => original(checker, symbol)));
  return exported.map((symbols) => {
    const lines = symbols.flatMap((symbol) => describeSymbol(checker, symbol.name, original(checker, symbol)));
    const pending = symbols.map((symbol) => original(checker, symbol));
    for (const symbol of pending) {
      for (const type of ownDeclarations(symbol).flatMap((node) => typesNamedIn(checker, node))) {
        if (seen.has(type)) continue;
        seen.add(type);
        pending.push(type);
        const [first, ...members] = describeSymbol(checker, type.name, type);
        lines.push(`${first} // not exported`, ...members);
      }
    }
    return lines;
  });
}
