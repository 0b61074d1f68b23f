declare module 'ninja-runtime' {
  /** The path of the Ninja for this platform. Throws when there is none. */
  export default function ninjaPath(): string;
}
