// Reads what the decorators of a parameter ask for.
import ts from 'typescript';
import { decoratorsOf, hasModifier, membersOfUnion, resolveAlias, symbolOfValue } from './symbols';

export interface Requests {
  /** The keys and classes that the decorators name. */
  named: (string | ts.Symbol)[];
  /** The text of an argument that is a string, and so a key, but whose value only running the code would give. */
  unknownKey?: string;
  /** Whether an argument is a symbol, which stands for a service of another container and names no key. */
  hasSymbol: boolean;
}

/** What a constant, a readonly field or a property of an object literal is set to. */
function initializerOf(checker: ts.TypeChecker, expression: ts.Expression): ts.Expression | undefined {
  const symbol = checker.getSymbolAtLocation(expression);
  const node = symbol && resolveAlias(checker, symbol).valueDeclaration;
  if (!node) return undefined;
  if (ts.isPropertyAssignment(node)) return node.initializer;
  if (ts.isPropertyDeclaration(node) && hasModifier(node, ts.ModifierFlags.Readonly)) return node.initializer;
  const isConstant = ts.isVariableDeclaration(node) && ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const;
  return isConstant ? node.initializer : undefined;
}

/** The value of a string. Its type may not hold it: without `as const`, that of `KEYS.replica` is just `string`. */
function stringValueOf(checker: ts.TypeChecker, argument: ts.Expression): string | undefined {
  const chain = new Set([argument]);
  for (const expression of chain) {
    const type = checker.getTypeAtLocation(expression);
    if (type.isStringLiteral()) return type.value;
    chain.add(initializerOf(checker, expression) ?? expression);
  }
  return undefined;
}

export function readRequests(checker: ts.TypeChecker, node: ts.ParameterDeclaration, type: ts.Type): Requests {
  const requests: Requests = { named: [], hasSymbol: false };
  for (const { expression } of decoratorsOf(node)) {
    const argument = ts.isCallExpression(expression) ? expression.arguments[0] : undefined;
    if (!argument) continue;
    const members = membersOfUnion(checker.getTypeAtLocation(argument));
    if (members.some(({ flags }) => flags & ts.TypeFlags.StringLike)) {
      const key = stringValueOf(checker, argument);
      if (key === undefined) requests.unknownKey = argument.getText();
      else requests.named.push(key);
      continue;
    }
    requests.hasSymbol ||= members.some(({ flags }) => flags & ts.TypeFlags.ESSymbolLike);
    // `@Inject(SmtpMailer) mailer: Mailer` asks for that class, but `@InjectRepository(User) users: Repository` doesn't.
    const symbol = symbolOfValue(checker, argument);
    if (!symbol || !(symbol.flags & ts.SymbolFlags.Class) || symbol === type.getSymbol()) continue;
    if (checker.isTypeAssignableTo(checker.getDeclaredTypeOfSymbol(symbol), type)) requests.named.push(symbol);
  }
  return requests;
}
