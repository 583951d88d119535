import { Document, isAlias, isCollection, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";
import type { Node, YAMLMap, YAMLSeq } from "yaml";

/** YAML as the simulator reads it: every single value is text, so none is rounded or retyped on its way through. */
export type Value = string | Value[] | Map<string, Value>;

export type Path = readonly (string | number)[];

const READING = { schema: "failsafe", merge: true } as const;
const WRITING = { lineWidth: 0, flowCollectionPadding: false };

const KEYS_ON_A_LINE = 8;

/** Text that would be read as nothing, or by YAML 1.1 tools as a number in base 60. */
const NEEDS_QUOTES = /^(~|null|\d+(:\d+)+)$/i;

function childOf(value: Value | undefined, step: string | number): Value | undefined {
  if (Array.isArray(value)) return typeof step === "number" ? value[step] : undefined;
  return value instanceof Map ? value.get(String(step)) : undefined;
}

const valuesOf = (collection: YAMLMap | YAMLSeq) =>
  isMap(collection) ? collection.items.map((pair) => pair.value) : collection.items;

function nodeOf(document: Document, value: Value): Node {
  const node: Node = document.createNode(value, { aliasDuplicateObjects: false });
  const compact = (_: unknown, collection: YAMLMap | YAMLSeq) => {
    const values = valuesOf(collection);
    const short = isSeq(collection) || values.length <= KEYS_ON_A_LINE;
    collection.flow = values.length > 0 && short && values.every(isScalar);
  };
  visit(node, {
    Map: compact,
    Seq: compact,
    Scalar: (_, scalar) => {
      if (NEEDS_QUOTES.test(String(scalar.value))) scalar.type = "QUOTE_DOUBLE";
    },
  });
  return node;
}

/** Reads a single value that the user typed as YAML; undefined if it is none. */
export function parseValue(text: string): Value | undefined {
  const draft = new Draft(text);
  return draft.syntaxError === undefined ? draft.root : undefined;
}

export function printValue(value: Value): string {
  const document = new Document(value, READING);
  if (isCollection(document.contents)) document.contents.flow = true;
  return document.toString(WRITING).trim();
}

/**
 * A scenario's text. An edit changes one node of its syntax tree and gives a new draft, so comments, order, anchors
 * and keys that no form shows all stay.
 */
export class Draft {
  readonly root?: Value;
  readonly syntaxError?: string;
  private readonly document: Document;

  constructor(readonly text: string) {
    this.document = parseDocument(text, READING);
    this.syntaxError = this.document.errors[0]?.message.split("\n")[0];
    try {
      this.root = (this.document.toJS({ mapAsMap: true, maxAliasCount: 100_000 }) as Value | null) ?? undefined;
    } catch (error) {
      this.syntaxError ??= String(error);
    }
  }

  get(path: Path): Value | undefined {
    return path.reduce(childOf, this.root);
  }

  set(path: Path, value: Value): Draft {
    return this.edit(path, (document, parent, step) => {
      const [old, node] = [parent.get(step, true), nodeOf(document, value)];
      if (isNode(old)) {
        const { comment, commentBefore, spaceBefore } = old;
        Object.assign(node, { comment, commentBefore, spaceBefore });
        // A changed number stays the one that its aliases follow.
        if (isScalar(old) && isScalar(node)) node.anchor = old.anchor;
        else this.release(document, old);
      }
      if (parent.items.length === 0 && isCollection(node)) parent.flow = false;
      parent.set(isMap(parent) && !parent.has(step) ? nodeOf(document, String(step)) : step, node);
    });
  }

  append(path: Path, value: Value): Draft {
    const list = this.get(path);
    return this.set([...path, Array.isArray(list) ? list.length : 0], value);
  }

  /** Also removes a map or list that this leaves empty, unless that is itself an item of a list. */
  remove(path: Path): Draft {
    if (this.get(path) === undefined) return this;
    const next = this.edit(path, (document, parent, step) => {
      this.release(document, parent.get(step, true));
      // The comment above a file's first key is usually about the whole file.
      const first = isMap(parent) && parent === document.contents ? parent.items[0]?.key : undefined;
      if (isScalar(first) && first.value === step) document.commentBefore ??= first.commentBefore ?? null;
      parent.delete(step);
    });
    const above = path.slice(0, -1);
    const left = next.get(above);
    const empty = left instanceof Map ? left.size === 0 : left?.length === 0;
    return empty && typeof above.at(-1) === "string" ? next.remove(above) : next;
  }

  /** Gives a map's entry another key, in the same place. */
  rename(path: Path, key: string): Draft {
    return this.edit(path, (document, parent, step) => {
      const pair = isMap(parent) && parent.items.find((item) => isScalar(item.key) && item.key.value === step);
      if (pair) pair.key = nodeOf(document, key);
    });
  }

  /** Walks to the collection that holds a path's last step. What is missing is made, what is borrowed is copied. */
  private edit(path: Path, change: (document: Document, parent: YAMLMap | YAMLSeq, step: Path[0]) => void): Draft {
    const document = this.document.clone();
    if (!isCollection(document.contents)) document.contents = nodeOf(document, new Map());
    let parent = document.contents as YAMLMap | YAMLSeq;
    const walked = [parent];
    path.slice(0, -1).forEach((step, depth) => {
      if (!isCollection(parent.get(step, true))) {
        const borrowed = this.get(path.slice(0, depth + 1));
        const empty = typeof path[depth + 1] === "number" ? [] : new Map<string, Value>();
        parent.set(step, nodeOf(document, typeof borrowed === "object" ? borrowed : empty));
      }
      parent = parent.get(step) as YAMLMap | YAMLSeq;
      walked.unshift(parent);
    });
    change(document, parent, path.at(-1) ?? "");
    // What now holds a block of lines cannot stay on one line itself.
    for (const holder of walked) {
      holder.flow &&= !valuesOf(holder).some((inner) => isCollection(inner) && !inner.flow && inner.items.length > 0);
    }
    return new Draft(document.toString(WRITING));
  }

  /** Before a node goes, gives the aliases that point into it copies of their own. */
  private release(document: Document, node: unknown): void {
    if (!isNode(node) || isAlias(node)) return;
    const anchored = new Set<unknown>();
    visit(node, {
      Value: (_, inner) => {
        if (inner.anchor) anchored.add(inner);
      },
    });
    if (anchored.size === 0) return;
    visit(document, {
      Alias: (_, alias) => {
        const source = alias.resolve(document);
        if (!source || !anchored.has(source)) return undefined;
        const value = source.toJS(document, { mapAsMap: true, maxAliasCount: -1 }) as Value;
        return isSeq(source) || isMap(source) ? nodeOf(document, value) : nodeOf(document, String(source.value));
      },
    });
  }
}

/** What an item of a list goes by, as in the simulator's messages: its name, or else its type. */
export function labelOf(item: Value | undefined): string | undefined {
  const label = item instanceof Map ? (item.get("name") ?? item.get("type")) : undefined;
  return typeof label === "string" ? label.trim() : undefined;
}

/** Follows a message's path, such as `participants.home.devices.pv.kw`. Names may hold dots themselves. */
export function locate(value: Value | undefined, dotted: string): Path {
  if (dotted === "" || typeof value === "string") return [];
  const steps: [label: string, step: string | number][] = Array.isArray(value)
    ? value.map((item, index) => {
        const label = labelOf(item);
        const unique = label !== undefined && value.filter((other) => labelOf(other) === label).length === 1;
        return [unique ? label : String(index), index];
      })
    : [...(value?.keys() ?? [])].map((key) => [key, key]);
  const matches = steps.filter(([label]) => `${dotted}.`.startsWith(`${label}.`));
  const [label, step] = matches.sort(([a], [b]) => b.length - a.length)[0] ?? [];
  if (label === undefined || step === undefined) return Array.isArray(value) ? [] : dotted.split(".");
  return [step, ...locate(childOf(value, step), dotted.slice(label.length + 1))];
}

export const startsWith = (path: Path, start: Path) => start.every((step, depth) => path[depth] === step);
