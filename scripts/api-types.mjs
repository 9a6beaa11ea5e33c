// Reads what the package exports as the compiler sees it, with its doc comments and with inherited members spelled out.

import { resolve } from 'node:path';
import ts from 'typescript';

/**
 * @typedef {object} Member
 * @property {string} name With a question mark if it is optional.
 * @property {string} type
 * @property {string} comment
 * @property {ts.Symbol[]} mentions The package's types that it names.
 *
 * @typedef {object} Item
 * @property {ts.Symbol} symbol
 * @property {string} name
 * @property {'function' | 'const' | 'class' | 'interface' | 'type'} kind
 * @property {string[]} signatures
 * @property {string} comment
 * @property {string[]} examples
 * @property {Member[]} members
 * @property {ts.Symbol[]} mentions
 *
 * @typedef {object} Api
 * @property {(file: string) => ts.Symbol[]} exportsOf
 * @property {(symbol: ts.Symbol) => Item} describe
 */

const LONGEST_ALIAS = 1000;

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
  const folders = [resolve('src'), resolve('bindings')];
  return (symbol.declarations ?? []).filter((node) =>
    folders.some((folder) => resolve(node.getSourceFile().fileName).startsWith(folder)),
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
 * @param {string} type As the compiler prints it.
 * @returns {string} Without what goes without saying.
 */
function tidy(type) {
  return type.replaceAll('<ArrayBufferLike>', '').replace(/(\?: [^?]*?) \| undefined(?=[,;)]|$)/g, '$1');
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Node} node
 * @returns {ts.Symbol[]} The package's own types that a caller meets in `node`.
 */
function typesNamedIn(checker, node) {
  const isHidden = ts.isClassElement(node) && !isPublic(node);
  if (isHidden || ts.isBlock(node) || ts.isHeritageClause(node) || ts.isJSDoc(node)) return [];
  const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  const named = symbol === undefined ? [] : [original(checker, symbol)];
  node.forEachChild((child) => void named.push(...typesNamedIn(checker, child)));
  const isType = ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Class;
  return named.filter((type) => type.flags & isType && ownDeclarations(type).length > 0);
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Symbol} symbol
 * @returns {string} Its doc comment, and what that says of parameters and of the result.
 */
function commentOf(checker, symbol) {
  const notes = symbol.getJsDocTags(checker).flatMap(({ name, text = [] }) => {
    if (name === 'param') return [`\`${text[0].text}\`:${ts.displayPartsToString(text.slice(1))}`];
    return name === 'returns' ? [`Returns: ${ts.displayPartsToString(text)}`] : [];
  });
  return [ts.displayPartsToString(symbol.getDocumentationComment(checker)), ...notes].join('\n\n').trim();
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Type} type
 * @param {string} prefix
 * @returns {Member[]}
 */
function membersOf(checker, type, prefix = '') {
  const members = checker.getPropertiesOfType(type).filter((member) => ownDeclarations(member).some(isPublic));
  return members.map((member) => {
    const isOptional = (member.flags & ts.SymbolFlags.Optional) !== 0;
    const memberType = checker.getTypeOfSymbol(member);
    const spelt = checker.typeToString(memberType, undefined, IN_FULL);
    return {
      name: prefix + checker.symbolToString(member) + (isOptional ? '?' : ''),
      type: tidy(isOptional ? spelt.replace(/ \| undefined$/, '').replace(/^\((\(.*)\)$/, '$1') : spelt),
      comment: commentOf(checker, member),
      mentions: ownDeclarations(member).flatMap((node) => typesNamedIn(checker, node)),
    };
  });
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Symbol} symbol
 * @returns {Pick<Item, 'kind' | 'signatures' | 'members'>}
 */
function shapeOf(checker, symbol) {
  const { name, flags } = symbol;
  const [value, declared] = [checker.getTypeOfSymbol(symbol), checker.getDeclaredTypeOfSymbol(symbol)];
  /** @type {(signature: ts.Signature) => string} */
  const spell = (signature) => tidy(checker.signatureToString(signature, undefined, IN_FULL));
  if (flags & ts.SymbolFlags.Function)
    return { kind: 'function', signatures: value.getCallSignatures().map((call) => name + spell(call)), members: [] };
  if (flags & ts.SymbolFlags.Interface)
    return { kind: 'interface', signatures: [], members: membersOf(checker, declared) };
  if (flags & ts.SymbolFlags.TypeAlias) {
    const type = checker.typeToString(declared, undefined, IN_FULL | ts.TypeFormatFlags.InTypeAlias);
    // A type that is computed from the whole library says more as it was written.
    if (type.length > LONGEST_ALIAS) {
      const written = ownDeclarations(symbol).filter(ts.isTypeAliasDeclaration);
      return { kind: 'type', signatures: written.map((node) => node.type.getText().replace(/\s+/g, ' ')), members: [] };
    }
    return { kind: 'type', signatures: [tidy(type)], members: declared.isUnion() ? [] : membersOf(checker, declared) };
  }
  if (!(flags & ts.SymbolFlags.Class))
    return { kind: 'const', signatures: [tidy(checker.typeToString(value, undefined, IN_FULL))], members: [] };
  return {
    kind: 'class',
    signatures: value.getConstructSignatures().map((signature) => `new ${name}${spell(signature)}`),
    members: [...membersOf(checker, value, 'static '), ...membersOf(checker, declared)],
  };
}

/**
 * @param {readonly string[]} entries Source files.
 * @returns {Api}
 */
export function readApi(entries) {
  const program = ts.createProgram(entries, { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  return {
    exportsOf(path) {
      const file = program.getSourceFile(path);
      const module = file && checker.getSymbolAtLocation(file);
      if (module === undefined) throw new Error(`${path} is missing, or no entry of the package reaches it.`);
      const symbols = checker.getExportsOfModule(module).map((symbol) => original(checker, symbol));
      return symbols.sort((a, b) => a.name.localeCompare(b.name, 'en'));
    },
    describe(symbol) {
      const shape = shapeOf(checker, symbol);
      const examples = symbol.getJsDocTags(checker).filter(({ name }) => name === 'example');
      const mentions = [
        ...ownDeclarations(symbol).flatMap((node) => typesNamedIn(checker, node)),
        ...shape.members.flatMap((member) => member.mentions),
      ];
      return {
        ...shape,
        symbol,
        name: symbol.name,
        comment: commentOf(checker, symbol),
        examples: examples.map(({ text }) => ts.displayPartsToString(text)),
        mentions: [...new Set(mentions)].filter((type) => type !== symbol),
      };
    },
  };
}
