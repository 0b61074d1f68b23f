/** A URL as far as its last `@`, since people do not escape the slashes, spaces and `@` of a password. */
const UP_TO_HOST = /:\/\/((?:(?!:\/\/).)+)@/g;

/** Hides what stands before the host in each URL of a text. A token may stand in place of the user's name. */
export function withoutCredentials(text: string): string {
  return text.replace(UP_TO_HOST, (whole, before: string) => {
    const isInPath = /^([\w.-]+|\[[\w:]+\])(:\d+)?\//.test(before);
    return isInPath ? whole : '://***@';
  });
}
