/** The disk as a tree's script sees it. */
import { SUPPLIED_FILES } from '../../../build-defs/script.ts';
import { dirname, isInside, join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';
import { Disk, type FileStatus } from '../../shell/disk.ts';
import { pathEscaper } from './escaping.ts';

export class TreeDisk extends Disk {
  readonly #supplied: ReadonlyMap<string, 'file' | 'directory'>;

  constructor(sourceDir: string, { buildDir, inputs }: Pick<Session, 'buildDir' | 'inputs'>) {
    const onRead = (path: string): void => {
      if (isInside(sourceDir, path) && !isInside(buildDir, path)) inputs.register(path);
    };
    super({ toScript: pathEscaper([sourceDir, buildDir]), onRead });
    const files = SUPPLIED_FILES.map((name) => join(sourceDir, name));
    this.#supplied = new Map([
      ...files.map((path) => [dirname(path), 'directory'] as const),
      ...files.map((path) => [path, 'file'] as const),
    ]);
  }

  override status(path: string): (FileStatus & { readonly size: number }) | undefined {
    const real = super.status(path);
    const kind = real ? undefined : this.#supplied.get(path);
    return kind ? { kind, mode: 0o555, modified: 0, size: 0, identity: path } : real;
  }

  /** A checkout on Windows may have given a script's lines another end. */
  override read(path: string): string | undefined {
    const text = super.read(path);
    return path.endsWith('.sh') ? text?.replaceAll('\r\n', '\n') : text;
  }
}
