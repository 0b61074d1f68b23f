import { realPath } from '../host/files.ts';
import { fileName, joinPath, normalPath, parentPath } from './files.ts';

/** Ninja drops `name/..` from a path, which leads elsewhere if that name is a link. This one is safe from that. */
export function physicalPath(path: string): string {
  const normal = normalPath(path);
  if (!path.includes('/..')) return normal;
  const [directory, name] = [realPath(parentPath(path)), fileName(path)];
  const real = normalPath(joinPath(directory, name));
  return realPath(real) === realPath(normal) ? normal : real;
}
