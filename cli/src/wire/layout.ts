// Lays out nested lists: on one line if they fit, and otherwise one item to a line.
const WIDTH = 120;

export type Piece = string | { open: string; items: readonly Piece[]; close: string };

export function list(open: string, items: readonly Piece[], close: string): Piece {
  return { open, items, close };
}

export function withPrefix(prefix: string, piece: Piece): Piece {
  return typeof piece === 'string' ? prefix + piece : { ...piece, open: prefix + piece.open };
}

function oneLine(piece: Piece): string {
  if (typeof piece === 'string') return piece;
  const space = piece.open.endsWith('{') && piece.items.length > 0 ? ' ' : '';
  return `${piece.open}${space}${piece.items.map(oneLine).join(', ')}${space}${piece.close}`;
}

export function layOut(piece: Piece, indent = '', suffix = ''): string {
  const line = indent + oneLine(piece) + suffix;
  if (typeof piece === 'string' || line.length <= WIDTH || piece.items.length === 0) return line;
  const items = piece.items.map((item) => layOut(item, `${indent}  `, ','));
  return [indent + piece.open, ...items, indent + piece.close + suffix].join('\n');
}
