/** Validates the checks that a config file declares. */
import { z } from 'zod';
import type { Check, Condition } from './types.ts';

const condition: z.ZodType<Condition> = z.lazy(() =>
  z.union([z.boolean(), z.string().min(1), z.array(condition), z.strictObject({ any: z.array(condition) })]),
);

const texts = z.array(z.string().min(1));
const table = z.record(z.string().min(1), z.string());
const variables = z.array(z.string().regex(/^(?:export )?[A-Za-z_]\w*(?:\+?=[^\n]*)?$/, 'expected NAME or NAME=VALUE'));

const effects = z
  .strictObject({
    provides: variables.describe('Variables for config-host.mak: NAME (for NAME=y) or NAME=VALUE'),
    adds: table.describe('Words to append to lists such as QEMU_CFLAGS'),
    addsAsScript: texts.describe("Words that go wherever the tree's script adds them"),
    sets: table.describe("Settings that the script's Meson command line reads"),
    options: table.describe('Meson options'),
    machineFile: z
      .record(
        z.string().regex(/^(?:binaries|properties|built-in options)\.[\w-]+$/, 'expected SECTION.KEY'),
        z.string(),
      )
      .describe('Entries of the machine file, by SECTION.KEY'),
    files: table.describe('Files of the build directory, with their text'),
  })
  .partial();

const attempt = effects
  .extend({
    when: condition.describe('Unless this holds, the answer is no'),
    packages: texts.describe('pkg-config packages: NAME or NAME >= VERSION'),
    optionalPackages: texts,
    configTool: z.string(),
    program: z.string().describe('A program on the PATH'),
    runs: texts.describe('A command that must succeed'),
    prints: z.string(),
    cflags: z.string(),
    libs: z.string(),
    headers: texts,
    symbols: texts.describe('Names that the headers declare'),
    types: texts.describe('Types, or TYPE.MEMBER'),
    functions: texts.describe('Functions that link'),
    compiles: z.string().describe('C text that compiles after the headers'),
    links: z.string().describe('A C program that links'),
  })
  .partial();

export const checkSchema = attempt.extend({
  name: z.string().regex(/^[A-Za-z][\w-]*$/, 'expected letters, digits, "-" and "_"'),
  ...z
    .object({
      help: z.string(),
      flag: z
        .string()
        .regex(/^[A-Za-z0-9][\w-]*$/, 'expected NAME of --enable-NAME')
        .describe('NAME of --enable-NAME and --disable-NAME'),
      listed: z.strictObject({ setting: z.string(), word: z.string() }),
      applies: condition,
      needs: condition.describe('Unless this holds, the answer is no and --enable-NAME is an error'),
      auto: condition.describe('Unless this holds, the check is made only for --enable-NAME'),
      required: condition.describe('If this holds, no is an error'),
      lenient: z.boolean(),
      either: z.array(attempt).describe('Ways to satisfy the check, tried in order'),
      accepts: z.string(),
      providesUnseen: variables,
      otherwise: effects.describe('What follows from a no'),
      remedy: z.string(),
    })
    .partial().shape,
}) satisfies z.ZodType<{ [Key in keyof Check]: unknown }>;
