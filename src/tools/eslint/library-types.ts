// Tells the library's types by the members that it keys by a symbol, which no import can rename.
import ts from 'typescript';

/** The member that the library's class or interface of this name keys by that symbol. */
function memberOf(type: ts.Type, symbol: string, holderName: string): ts.Symbol | undefined {
  return type.getProperties().find(({ name, valueDeclaration }) => {
    if (!name.startsWith(`__@${symbol}@`) || valueDeclaration === undefined) return false;
    const holder = valueDeclaration.parent;
    const isNamed = ts.isClassDeclaration(holder) || ts.isInterfaceDeclaration(holder);
    return isNamed && holder.name?.text === holderName;
  });
}

/** The class that declares the private brand which every message has. */
export function brandHolderOf(type: ts.Type): ts.Node | undefined {
  return memberOf(type, 'brand', 'MessageBase')?.valueDeclaration?.parent;
}

export function isMessageClassType(type: ts.Type): boolean {
  return (
    ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) !== 0 &&
    brandHolderOf(type) !== undefined
  );
}

export function isRequestType(type: ts.Type): boolean {
  return memberOf(type, 'reply', 'RequestBase') !== undefined;
}

/** The `T` of a `MessageList<T>`, and undefined for any other type. */
export function contentsOfList(type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  const member = memberOf(type, 'classes', 'MessageList');
  return member && checker.getTypeOfSymbol(member);
}
