/** Validation of a config file. The JSON Schema for editors is made from the same declaration. */
import { z } from 'zod';
import { checkSchema } from '../configure/declared/schema.ts';
import type { Config } from './types.ts';

const text = z.string().min(1);
const words = z.array(text);

const settings = {
  sourcePath: text.describe('--source-path, relative to the config file').optional(),
  buildDir: text.describe('--build-dir, relative to the config file').optional(),
  targets: words.describe('--target-list').optional(),
  devices: words.describe('--devices').optional(),
  static: z.boolean().describe('--static').optional(),
  prefix: text.describe('--prefix').optional(),
  cc: text.describe('--cc').optional(),
  crossPrefix: z.string().describe('--cross-prefix').optional(),
  launcher: words.describe('--launcher, outermost first').optional(),
  features: z.record(text, z.boolean()).describe('--enable-NAME for true, --disable-NAME for false').optional(),
  options: z
    .record(
      text,
      z.union(
        [z.string(), z.int(), z.boolean(), z.array(z.string())],
        'expected a string, a whole number, a boolean or a list of strings',
      ),
    )
    .describe('-DNAME=VALUE')
    .optional(),
  flags: z
    .array(z.string().regex(/^-/, 'expected a flag, as one word: --name=value'))
    .describe('Any other flags, one word each')
    .optional(),
};

export const presetSchema = z.strictObject({
  description: z.string().optional(),
  extends: z
    .union([text, words], 'expected a name or a list of names')
    .describe('Presets to apply first; a later one wins')
    .optional(),
  ...settings,
});

export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  ...settings,
  presets: z.record(text, presetSchema).describe('Named settings for --preset').optional(),
  defaultPreset: text.describe('Applies when the command line names no preset').optional(),
  checks: z
    .array(checkSchema)
    .describe("Checks of a fork's configure script that tsconfigure does not know")
    .optional(),
}) satisfies z.ZodType<Config>;

export const configJsonSchema = (): object => ({ title: 'tsconfigure config file', ...z.toJSONSchema(configSchema) });
