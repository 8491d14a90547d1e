// The classes that `defineMessages` names, each with its key.
import ts from 'typescript';
import { findLists } from './find-lists.js';
import { brandHolderOf } from './library-types.js';

export interface ListEntry {
  readonly key: string;
  /** The call or type that lists it. */
  readonly list: ts.Node;
  readonly instanceType: ts.Type;
  /** Undefined if its type leads to no class of its own, as that of a package's mixin does not. */
  readonly symbol: ts.Symbol | undefined;
}

/** By `symbol`. A class in a factory or a mixin may be listed under many keys. */
type Entries = Map<ts.Symbol | undefined, ListEntry[]>;

const byProgram = new WeakMap<ts.Program, Entries>();

/** The entries for this class. With no symbol, those that lead to no class. */
export function listEntriesOf(symbol: ts.Symbol | undefined, program: ts.Program): ListEntry[] {
  const entries = byProgram.get(program) ?? readLists(program);
  byProgram.set(program, entries);
  return entries.get(symbol) ?? [];
}

function readLists(program: ts.Program): Entries {
  const checker = program.getTypeChecker();
  const entries: Entries = new Map();
  for (const { node: list, contents } of findLists(program)) {
    for (const property of contents.getProperties()) {
      const key = property.name;
      if (key === 'default' || key === '') continue;
      const type = checker.getTypeOfSymbol(property);
      const instanceType = type.getConstructSignatures()[0]?.getReturnType();
      if (instanceType === undefined || brandHolderOf(instanceType) === undefined) continue;
      const symbol = classSymbolOf(type, checker);
      if (!entries.has(symbol)) entries.set(symbol, []);
      entries.get(symbol)!.push({ key, list, instanceType, symbol });
    }
  }
  return entries;
}

/** What a mixin returns is an intersection of its class and the base, which the key does not name. */
function classSymbolOf(type: ts.Type, checker: ts.TypeChecker): ts.Symbol | undefined {
  const symbol = (type.isIntersection() ? type.types[0]! : type).getSymbol();
  if (symbol === undefined || (symbol.flags & ts.SymbolFlags.Class) === 0) return undefined;
  const isBase = type.isIntersection() && !checker.getTypeOfSymbol(symbol).isIntersection();
  return isBase ? undefined : symbol;
}
