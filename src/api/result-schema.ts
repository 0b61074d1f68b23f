/** The published JSON Schema of `--json`. The compiler holds it to the types. */
import { z } from 'zod';
import type { ConfiguredBuild, FailedBuild } from './types.ts';

const text = z.string();
const texts = z.array(text);
const count = z.int().nonnegative();
const value = z.union([text, z.number(), z.boolean(), texts]);
const schemaVersion = z.literal(1);

const option = z.object({
  name: text,
  type: text,
  section: text,
  value,
  default: value,
  setBy: z.object({
    kind: z.enum(['default', 'command line', 'config file', 'machine file', 'environment', 'project', 'configure']),
    text,
    file: text.optional(),
    line: count.optional(),
  }),
  description: text,
  choices: texts.optional(),
});

const target = z.object({
  name: text,
  type: z.enum([
    'executable',
    'static_library',
    'shared_library',
    'shared_module',
    'custom_target',
    'run_target',
    'alias_target',
  ]),
  subdir: text,
  subproject: text,
  outputs: texts,
  buildByDefault: z.boolean(),
  installed: z.boolean(),
});

const compiler = z.object({
  machine: z.enum(['host', 'build']),
  language: text,
  id: text,
  version: text,
  command: texts,
  launcher: texts,
  linker: z.object({ id: text, version: text }),
});

const configured = z.object({
  schemaVersion,
  ok: z.literal(true),
  buildDir: text,
  sourceDir: text,
  configFile: text.optional(),
  targets: texts,
  versions: z.object({ tsconfigure: text, meson: text, node: text }),
  project: z.object({ name: text, version: text }),
  host: z.object({ system: text, cpuFamily: text, endian: text, cross: z.boolean() }),
  ninja: text,
  launcher: texts,
  compilers: z.array(compiler),
  dependencies: z.array(z.object({ name: text, version: text.optional() })),
  options: z.array(option),
  mainTargets: z.array(target),
  features: z.array(z.object({ name: text, enabled: z.boolean(), reason: text })),
  summary: z.array(
    z.object({ subproject: text, title: text, entries: z.array(z.object({ name: text, value: text })) }),
  ),
  timings: z.object({ total: count, phases: z.record(text, count) }),
}) satisfies z.ZodType<ConfiguredBuild>;

const place = z.object({
  file: text,
  line: count,
  column: count.optional(),
  endLine: count.optional(),
  endColumn: count.optional(),
});

const diagnostic = z.object({
  message: text,
  place: place.optional(),
  notes: z.array(z.object({ message: text, place: place.optional() })).optional(),
  remedy: text.optional(),
  requirement: z
    .object({
      kind: z.enum(['pkg-config', 'library', 'static-library', 'header', 'program', 'python-module']),
      name: text,
      installed: text.optional(),
    })
    .optional(),
});

const failed = z.object({
  schemaVersion,
  ok: z.literal(false),
  errors: z.array(diagnostic),
}) satisfies z.ZodType<FailedBuild>;

/** As a schema of input it allows further fields, which a later release may add. */
export const resultJsonSchema = (): object => ({
  title: 'The result of tsconfigure --json',
  ...z.toJSONSchema(z.union([configured, failed]), { io: 'input' }),
});
