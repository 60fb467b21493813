// The library's only use of `new Function`. The npm package's build for edge runtimes and browser
// extensions, whose tools refuse the mere mention of it, replaces this file.

/** Makes a function from its source, or gives `undefined` where code generation is forbidden. */
export function compile(
  parameters: string[],
  body: string,
): ((...args: unknown[]) => unknown) | undefined {
  try {
    return new Function(...parameters, body) as (...args: unknown[]) => unknown;
  } catch {
    return undefined;
  }
}
