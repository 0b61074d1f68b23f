/** The types that targets and their parts are declared with. */

import type { Program } from '../../graph/commands.ts';
import type { IncludeDirectories } from '../../graph/files.ts';
import type {
  BothLibraries,
  BuildTarget,
  CustomTarget,
  CustomTargetIndex,
  Executable,
  ExtractedObjects,
  GeneratedList,
} from '../../graph/targets.ts';
import { NAMED_FILE } from '../functions/files.ts';
import { t } from '../interpreter/types.ts';

const INCLUDE_DIRECTORIES = t.object<IncludeDirectories>('include_directories');
export const INCLUDES = t.list(t.or(INCLUDE_DIRECTORIES, t.str));

export const EXECUTABLE = t.object<Executable>('executable');
export const BOTH_LIBRARIES = t.object<BothLibraries>('both_libraries');
export const BUILD_TARGET = t.object<BuildTarget | BothLibraries>(
  'executable',
  'static_library',
  'shared_library',
  'shared_module',
  'both_libraries',
);
export const CUSTOM_OUTPUT = t.object<CustomTarget | CustomTargetIndex>('custom_target', 'custom_target_index');
/** Anything with files of its own in the build directory. Whether it can be linked is checked where it is used. */
export const LINKABLE = t.or(BUILD_TARGET, CUSTOM_OUTPUT);

export const GENERATED_LIST = t.object<GeneratedList>('generated_list');
export const EXTRACTED_OBJECTS = t.object<ExtractedObjects>('extracted_objects');

export const SOURCE = t.or(NAMED_FILE, CUSTOM_OUTPUT, GENERATED_LIST);
export const COMMAND_WORD = t.or(NAMED_FILE, t.object<Program>('program'), LINKABLE);
