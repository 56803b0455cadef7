/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
/** Text only ever enters the page as text nodes. */

export function byId<T extends HTMLElement = HTMLInputElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The first cell of each row is its heading. */
export function fillTable(id: string, rows: readonly (readonly unknown[])[]): void {
  const cell = (value: unknown, index: number): Node => element(index === 0 ? "th" : "td", {}, String(value));
  byId(id).replaceChildren(...rows.map((row) => element("tr", {}, ...row.map(cell))));
}
