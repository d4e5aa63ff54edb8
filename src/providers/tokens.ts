const GAP = /(?:\s+|(?:\/\/|<!--).*|\/\*[^]*?(?:\*\/|$))*/y;
const REST_OF_LINE = /.*/y;
const LINE_BREAK = /[\n\r\u2028\u2029]/;
/** A number, a word or a string. */
const ATOM =
  /0[0-7]+\b|(?:\d[\d_]*\.?|\.\d)(?:[\d_]*[eE][+-])?\w*|#?(?:[\w$]|\\(?:u\{\w+\})?|[^\s -~])+|"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/y;
/** Longer operators come in pieces, which makes no difference to brackets, commas or slashes. */
const PUNCTUATION = /\.\.\.|=>|\+\+|--|[^'"]/y;
const REST_OF_REGEX = /(?:[^\\/[]|\\.|\[(?:[^\\\]]|\\.)*\])*\/\w*/y;
const REST_OF_TEMPLATE = /(?:[^\\`$]|\\[^]|\$(?!\{))*(?:`|\$\{)/y;

const OPERATOR_WORD = /^(?:case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void)$/;
const OPERATOR_OR_NAME = /^(?:await|of|yield)$/;
const STATEMENT_HEAD = /^(?:catch|for|if|switch|while|with)$/;

/** Ends the reading, where going on would be a guess. */
export function giveUp(): never {
  throw new SyntaxError();
}

/** A cursor over JavaScript source. It gives up at the end of the text, so no loop over it is endless. */
export class Tokens {
  /** The current token. A property name has a dot in front, so that `a.class` is never taken for a keyword. */
  text = '';
  previous = '';
  /** How many brackets enclose the token. A bracket doesn't enclose itself. */
  depth = 0;
  /** Once it isn't empty, every token is added to it with a space after; a string leaves only a quote. */
  trace = '';
  /** The spaces and comments before the token. */
  private gap = '';
  private position = 0;
  /** Whether the token ends an operand, so that a slash would divide; `undefined` where only a parser could tell. */
  endsOperand: boolean | undefined = false;
  /** For each open bracket, what `endsOperand` will be when it closes; `null` for a template's `${`. */
  private readonly open: (boolean | undefined | null)[] = [];

  constructor(private readonly source: string) {}

  get startsLine(): boolean {
    return LINE_BREAK.test(this.gap);
  }

  next(): string {
    const open = this.open;
    const previous = this.text;
    const afterOperand = this.endsOperand;
    this.gap = this.take(GAP)!;
    while (this.source.startsWith('-->', this.position) && this.startsLine) {
      this.take(REST_OF_LINE);
      this.gap = '\n' + this.take(GAP);
    }
    this.depth = open.length;
    // `<!--` opens a comment in a script, but inside brackets it could be three operators in a module.
    if (this.depth && this.gap.includes('<!--')) giveUp();

    let text = this.take(ATOM);
    let ends: boolean | undefined = true;
    if (text) {
      if (previous === '.') text = '.' + text;
      else if (previous === 'for' && text === 'await') text = previous;
      else if (OPERATOR_WORD.test(text)) ends = false;
      else if (OPERATOR_OR_NAME.test(text)) ends = undefined;
    } else {
      text = this.take(PUNCTUATION) ?? giveUp();
      ends = false;
      if (text === '(') open.push(!STATEMENT_HEAD.test(previous));
      else if (text === '[') open.push(true);
      // Only these braces are surely a block. After any other, as in `function () {} / 2`, a slash may divide.
      else if (text === '{') open.push(previous === 'else' || (previous === ')' && !afterOperand) ? false : undefined);
      else if (text === '++' || text === '--') ends = !this.startsLine && afterOperand;
      else if (text === '/') {
        // A new line may start a new statement even after a name: `let a`, then `/b/.test(c)`.
        if (afterOperand === undefined || (afterOperand && previous !== ')' && this.startsLine)) giveUp();
        if (!afterOperand && !this.take(REST_OF_REGEX)) giveUp();
        ends = !afterOperand;
      } else if (')]}`'.includes(text)) {
        const closed = text === '`' ? null : open.pop();
        this.depth = open.length;
        if (closed === null) {
          text = '`';
          ends = (this.take(REST_OF_TEMPLATE) ?? giveUp()).endsWith('`');
          if (!ends) open.push(null);
        } else ends = closed;
      }
    }
    this.previous = previous;
    this.endsOperand = ends;
    if (this.trace) this.trace += text[0] === '"' || text[0] === "'" ? '" ' : text + ' ';
    return (this.text = text);
  }

  /** Moves from an opening bracket to the one that closes it. */
  skipBrackets(): void {
    const { depth } = this;
    do this.next();
    while (this.depth > depth);
  }

  private take(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.position);
    return pattern.test(this.source) ? this.source.slice(start, (this.position = pattern.lastIndex)) : undefined;
  }
}
