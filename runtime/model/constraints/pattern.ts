import type { Pattern, PatternSource } from "./constraint.js";
import { type Expression, parsePattern, refusal } from "./pattern-syntax.js";

// JavaScript's own engine backtracks, so a pattern such as `(a+)+$` would let remote text stall the process. This one
// follows all paths through the pattern at once, and so looks at each character once.

/** A place in the pattern. It consumes a character that `atom` matches, waits for an `anchor`, or only branches. */
interface Position {
  readonly index: number;
  readonly atom?: RegExp;
  readonly anchor?: "start" | "end";
  readonly next: Position[];
}

/** All the positions that the text so far can have led to. */
interface State {
  readonly positions: readonly Position[];
  readonly hasMatched: boolean;
  /** The state after each code point, filled in as texts need it. */
  readonly after: Map<number, State>;
  matchesAtEnd?: boolean;
}

/** The most positions in a pattern, with its counted repeats written out. It bounds the time for one character. */
const MOST_POSITIONS = 2_000;
/** How many positions and transitions are remembered before all are dropped. */
const MOST_REMEMBERED = 50_000;

/** The first position of a pattern, and the one that means a match. */
function positionsOf({ source, flags = "" }: PatternSource): { first: Position; last: Position } {
  const atoms = new Map<string, RegExp>();
  let count = 0;
  const add = (position: Omit<Position, "index">): Position => {
    if (count === MOST_POSITIONS)
      throw refusal(`it has more than ${MOST_POSITIONS} parts once its repeats are written out`);
    return { index: count++, ...position };
  };

  function build(expression: Expression, next: Position): Position {
    switch (expression.kind) {
      case "atom": {
        const atom = atoms.get(expression.source) ?? new RegExp(expression.source, `u${flags}`);
        atoms.set(expression.source, atom);
        return add({ atom, next: [next] });
      }
      case "sequence":
        return expression.parts.reduceRight((following, part) => build(part, following), next);
      case "choice":
        return add({ next: expression.parts.map((part) => build(part, next)) });
      case "repeat":
        return buildRepeat(expression, next);
      default:
        return add({ anchor: expression.kind, next: [next] });
    }
  }

  function buildRepeat({ part, min, max }: Extract<Expression, { kind: "repeat" }>, next: Position): Position {
    let first = next;
    if (max === Infinity) {
      first = add({ next: [next] });
      first.next.push(build(part, first));
    } else {
      for (let copies = min; copies < max; copies++) first = add({ next: [build(part, first), next] });
    }
    for (let copies = 0; copies < min; copies++) first = build(part, first);
    return first;
  }

  const last = add({ next: [] });
  return { first: build(parsePattern(source), last), last };
}

/** The positions that are reached from some without consuming a character. */
function closureOf(positions: readonly Position[], atStart: boolean, atEnd: boolean): Set<Position> {
  const reached = new Set(positions);
  for (const { atom, anchor, next } of reached) {
    const waits = atom !== undefined || (anchor === "start" && !atStart) || (anchor === "end" && !atEnd);
    if (!waits) for (const position of next) reached.add(position);
  }
  return reached;
}

/**
 * Makes a pattern that takes time in proportion to the text's length. Generated code calls it. It throws
 * `unsupported-pattern` for one that cannot be matched so, which the generator has refused already.
 */
export function definePattern(pattern: PatternSource): Pattern {
  const { first, last } = positionsOf(pattern);
  const states = new Map<string, State>();
  let remembered = 0;

  function stateOf(reached: Set<Position>): State {
    const positions = [...reached].filter(({ atom, anchor }) => atom || anchor === "end");
    const hasMatched = reached.has(last);
    const key = hasMatched ? "matched" : positions.map(({ index }) => index).join();
    if (!states.has(key)) {
      states.set(key, { positions, hasMatched, after: new Map() });
      remembered += positions.length;
    }
    return states.get(key) as State;
  }

  function step(state: State, codePoint: number): State {
    if (++remembered > MOST_REMEMBERED) {
      for (const { after } of [initial, ...states.values()]) after.clear();
      states.clear();
      remembered = 0;
    }
    const character = String.fromCodePoint(codePoint);
    const advanced = state.positions.flatMap(({ atom, next }) => (atom?.test(character) ? next : []));
    // A match may begin at any character, so the first position is always among them.
    const next = stateOf(closureOf([...advanced, first], false, false));
    state.after.set(codePoint, next);
    return next;
  }

  const initial = stateOf(closureOf([first], true, false));
  const matchesEmpty = closureOf([first], true, true).has(last);

  function test(text: string): boolean {
    if (text === "") return matchesEmpty;
    let state = initial;
    for (let index = 0; index < text.length && !state.hasMatched; index++) {
      const codePoint = text.codePointAt(index) as number;
      if (codePoint > 0xffff) index++;
      state = state.after.get(codePoint) ?? step(state, codePoint);
    }
    state.matchesAtEnd ??= state.hasMatched || closureOf(state.positions, false, true).has(last);
    return state.matchesAtEnd;
  }

  return { ...pattern, test };
}
