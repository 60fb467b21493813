/** Something that needs an identifier in the generated file. */
export interface Nameable {
  name: string;
  /** Words that can go before the name to tell it from its twins, the most telling last. */
  hints: string[];
}

/** Whether the text can stand unquoted after a dot. */
export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

/** Makes `SmtpHost` of `smtp_host`. The capital also keeps the result clear of keywords. */
export function toPascalCase(...texts: string[]): string {
  const name = texts.join(" ").normalize().split(/(?:_|\P{ID_Continue})+/u)
    .map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
  return isIdentifier(name) ? name : `_${name}`;
}

/**
 * Gives each item an identifier that is not yet `taken`. Where several want one name, none gets
 * it: code that used the name must stop compiling, and not quietly come to mean another key.
 */
export function assignNames<T extends Nameable>(items: T[], taken: Set<string>): Map<T, string> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const name = /^\p{Lu}/u.test(item.name) ? item.name : toPascalCase(item.name);
    groups.set(name, [...groups.get(name) ?? [], item]);
  }

  const names = new Map<T, string>();
  for (const [name, [item, twin]] of groups) {
    if (twin || taken.has(name)) continue;
    names.set(item!, name);
    taken.add(name);
  }
  for (const [name, group] of groups) {
    if (names.has(group[0]!)) continue;
    qualify(name, group, taken).forEach((qualified, index) => {
      let unique = qualified;
      for (let count = 2; taken.has(unique); count++) unique = `${qualified}${count}`;
      names.set(group[index]!, unique);
      taken.add(unique);
    });
  }
  return names;
}

/** Puts as few hints before the name as make the group's names differ. */
function qualify(name: string, group: Nameable[], taken: Set<string>): string[] {
  const shared = (hint: string) => group.length > 1 && group.every((x) => x.hints.includes(hint));
  const telling = group.map(({ hints }) => {
    const own = hints.filter((hint) => !shared(hint));
    const fresh = own.filter((hint) => !name.startsWith(toPascalCase(hint)));
    return [fresh, own, hints].find((list) => list.length > 0) ?? [];
  });
  const most = Math.max(...telling.map((hints) => hints.length));
  for (let count = 1;; count++) {
    const names = telling.map((hints) => toPascalCase(...hints.slice(-count), name));
    const areFree = new Set(names).size === names.length && !names.some((x) => taken.has(x));
    if (areFree || count >= most) return names;
  }
}
