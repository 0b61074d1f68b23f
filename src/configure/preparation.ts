/** What the configure stage hands to the pipeline. */
import type { DiagnosticError } from '../host/diagnostics.ts';
import type { Environment } from '../host/environment.ts';
import type { ProjectRequest } from '../meson/request.ts';
import type { CheckReason } from './reasons.ts';
import type { Documentation } from './tools/documentation.ts';

export interface Stage {
  readonly request: ProjectRequest;
  /** What the project is evaluated in. A script may have changed it. */
  readonly env: Environment;
  /** The variables that a script has read. Whichever of them the environment sets may have decided something. */
  readonly variables: readonly string[];
  /** Waits for what ran beside the evaluation, and refuses what it found at fault. */
  complete(): Promise<void>;
  /** For a run whose evaluation failed: the error, with what the stage knows of it and what else is at fault. */
  amend(error: DiagnosticError): Promise<DiagnosticError>;
  /** After build.ninja is written, and the summary printed. */
  finish(): Promise<void>;
  /** Why the variables of config-host.mak are as they are. */
  reasons(): readonly CheckReason[];
}

/** The part of a stage that depends on the kind of tree. */
export type Preparation = Partial<Omit<Stage, 'request'>> &
  Pick<
    ProjectRequest,
    'options' | 'crossFiles' | 'nativeFiles' | 'standIns' | 'precompiledHeader' | 'ownPython' | 'wordLists' | 'causes'
  >;

/** The part of an emulator's that depends on whether it has a script. */
export type EmulatorPreparation = Omit<Preparation, 'standIns'> & {
  readonly docs: Documentation;
  readonly targets: readonly string[];
};
