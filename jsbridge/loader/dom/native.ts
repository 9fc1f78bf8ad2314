// The DOM's own members, where a name in the markup may hide them.
//
// A form has a property for each of its fields, and the document one for each named form, image and frame. These win over
// the built-in members: with <input name="style">, form.style is that input. So the bridge reads nothing from the document
// but through `doc`, and nothing from an element that could be a form but through `native` or the functions below.

const throughPrototype: ProxyHandler<object> = {
  get(node, name) {
    const member: unknown = Reflect.get(Object.getPrototypeOf(node) as object, name, node);
    return typeof member === "function" ? member.bind(node) : member;
  },
  has: (node, name) => name in Object.getPrototypeOf(node),
  set: (node, name, value) => Reflect.set(Object.getPrototypeOf(node) as object, name, value, node),
};

/** Gives the means of using a node's built-in members. The result is not the node, so do not pass it on or compare it. */
export function native<T>(node: T): T {
  return node instanceof HTMLFormElement ? (new Proxy(node, throughPrototype) as T) : node;
}

/** The document's built-in members. */
// oxlint-disable-next-line no-restricted-globals
export const doc = new Proxy(document, throughPrototype) as Document;

/** The same as doc.activeElement, without the proxy's cost, since every patch asks for it. */
// oxlint-disable-next-line no-restricted-globals
export const activeElement = Object.getOwnPropertyDescriptor(Document.prototype, "activeElement")!.get!.bind(document) as () => Element | null;

// These serve the loops that run for each row. They meet every kind of node, where a plain property read is also slower.

const accessor = (name: string) => Object.getOwnPropertyDescriptor(Node.prototype, name)!;

export const firstChild = accessor("firstChild").get as (this: Node) => ChildNode | null;
export const nextSibling = accessor("nextSibling").get as (this: Node) => ChildNode | null;
export const parentNode = accessor("parentNode").get as (this: Node) => ParentNode | null;
export const setTextContent = accessor("textContent").set as (this: Node, text: string) => void;
export const { insertBefore } = Node.prototype;
