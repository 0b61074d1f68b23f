/** What `project()` has said of each project, for the builtins that ask later. */
import type { Project as ProjectInfo } from '../../graph/build.ts';
import type { File } from '../../graph/files.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Project, Run } from '../interpreter/context.ts';
import type { OptionSetting } from '../options/types.ts';

interface Declaration {
  info?: ProjectInfo;
  licenseFiles: readonly File[];
  /** For a subproject: the settings of the call that loads it. */
  caller: readonly OptionSetting[];
  forced: readonly OptionSetting[];
}

/** A slot of each project. */
export const declaration = (): Declaration => ({ licenseFiles: [], caller: [], forced: [] });

export const projects = (): ProjectInfo[] => [];

export function projectInfo(project: Project): ProjectInfo {
  return project.state.get(declaration).info ?? fail('this cannot be used before project() has finished');
}

/** The main project first. */
export const allProjects = (run: Run): readonly ProjectInfo[] => run.state.get(projects);
