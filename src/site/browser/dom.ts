/** A new element. Text among its children stays text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Finds an element that the page is known to have. */
export function part<Type extends Element = HTMLElement>(holder: ParentNode, selector: string): Type {
  return holder.querySelector(selector) as Type;
}
