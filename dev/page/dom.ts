type Child = Node | string | false | undefined;

/** Makes an element from a tag and classes, as in `span.chip.own`. A string always becomes text, never markup. */
export function el(selector: string, ...children: Child[]): HTMLElement {
  const [tag = "", ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function button(selector: string, onClick: () => void, ...children: Child[]): HTMLElement {
  const element = el(selector, ...children);
  element.setAttribute("type", "button");
  element.addEventListener("click", onClick);
  return element;
}

export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export function withTitle(element: HTMLElement, title: string | null | undefined): HTMLElement {
  if (title) element.title = title;
  return element;
}

/** An id without its origin, and with each UUID cut short, so that a row has room for it. */
export function shorten(id: string): string {
  const local = id.replace(/^http:\/\/127\.0\.0\.1:\d+(?=\/)/, "");
  return local.replace(/([\da-f]{8})(?:-[\da-f]{4}){3}-[\da-f]{12}/g, "$1…");
}
