// A template is built once, node by node, and then cloned. No markup is ever parsed.

import { doc, firstChild, native, nextSibling } from "./native.ts";
import { NAMESPACES, NUMBER, setAttribute, type Listening, type NodeTable } from "./nodes.ts";

/** One node of a template, as in package patch. */
export interface Markup {
  parent: number;
  isText: boolean;
  namespace: number;
  text: string;
  ref: number;
  listens: boolean;
  attributes: [name: string, value: string][];
  /** The order of all its attributes in the source, which matters only where it is written as HTML. */
  names: string[];
}

/** A hole that is filled as a copy is made. */
export interface Fill {
  part: number;
  ref: number;
  name: string;
}

/** Reaches one node of a copy: by cloning a top node, or from the node of an earlier step. */
interface Step {
  top: Node | null;
  from: number;
  descends: boolean;
  ref: number;
  listens: boolean;
}

const NONE = -1;

/** A document in which images do not load and custom elements are not constructed. */
const inert = doc.createElement("template").content.ownerDocument;
const { importNode } = doc;

function build(markup: Markup): Node {
  if (markup.isText) return inert.createTextNode(markup.text);
  const element = inert.createElementNS(NAMESPACES[markup.namespace]!, markup.text);
  for (const [name, value] of markup.attributes) setAttribute(element, name, value);
  return element;
}

/** Plans the shortest walk that reaches every node with a ref. */
function planWalk(markup: Markup[], built: Node[]): Step[] {
  // A node is on the way if it has a ref, or if a child or a later sibling is on the way.
  const leadsOn = new Set<number>();
  const onTheWay = markup.map(() => false);
  for (let i = markup.length - 1; i >= 0; i--) {
    const { ref, parent } = markup[i]!;
    onTheWay[i] = ref !== NONE || leadsOn.has(i) || leadsOn.has(parent);
    if (onTheWay[i]) leadsOn.add(parent);
  }
  const steps: Step[] = [];
  const stepTo = new Map<Node | null, number>();
  for (const [i, { ref, listens, parent }] of markup.entries()) {
    if (!onTheWay[i]) continue;
    const node = built[i]!;
    const { previousSibling, parentNode } = native(node);
    const from = stepTo.get(previousSibling ?? parentNode) ?? NONE;
    stepTo.set(node, steps.length);
    steps.push({ top: parent === NONE ? node : null, from, descends: !previousSibling, ref, listens });
  }
  return steps;
}

export class Template {
  readonly fills: Fill[];
  private readonly steps: Step[];
  private readonly reached: (Node | null)[];

  constructor(markup: Markup[], fills: Fill[]) {
    const built = markup.map(build);
    for (const [i, { parent }] of markup.entries()) native(built[parent])?.appendChild(built[i]!);
    this.fills = fills;
    this.steps = planWalk(markup, built);
    this.reached = this.steps.map(() => null);
  }

  /** Makes a copy, and numbers its nodes from `base` up. */
  copy(nodes: NodeTable, base: number): void {
    const { steps, reached } = this;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i]!;
      let node: Node;
      if (step.top !== null) node = importNode(step.top, true);
      else if (step.descends) node = firstChild.call(reached[step.from]!)!;
      else node = nextSibling.call(reached[step.from]!)!;
      reached[i] = node;
      if (step.ref !== NONE) nodes[base + step.ref] = node;
      if (step.listens) (node as Listening)[NUMBER] = base + step.ref;
    }
  }

  /** Lets go of the last copy, through which a whole removed list could stay in memory. */
  forget(): void {
    this.reached.fill(null);
  }
}
