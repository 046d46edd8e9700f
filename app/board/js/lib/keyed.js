/**
 * A function that makes `parts` the children of `parent`. A part is `{key, draw}`, and its key
 * tells all that it shows and does. One whose key was there before keeps its element, and with it
 * the focus, the selected text and a click that has begun.
 */
export function keyed(parent) {
  let drawn = new Map();
  return (parts) => {
    const before = drawn;
    drawn = new Map();
    for (const { key, draw } of parts) {
      let unique = JSON.stringify(key);
      while (drawn.has(unique)) unique += "+";
      drawn.set(unique, before.get(unique) ?? draw());
    }
    for (const [key, element] of before) if (!drawn.has(key)) element.remove();
    let next = parent.firstChild;
    for (const element of drawn.values()) {
      if (element === next) next = next.nextSibling;
      else parent.insertBefore(element, next);
    }
  };
}
