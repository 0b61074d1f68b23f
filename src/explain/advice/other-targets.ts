/** The device configurations of all system targets. Only meson.build knows what it passes to each, so a trial asks it. */
import { readText, stat } from '../../host/files.ts';
import { VERSION } from '../../host/installation.ts';
import { join } from '../../host/paths.ts';
import type { DeviceConfiguration } from '../../kconfig/recorded.ts';
import {
  cacheDirectory,
  ignoringSystemErrors,
  markUsed,
  readCacheFile,
  writeCacheFile,
} from '../../probe/cache/folder.ts';
import { digestOf } from '../../probe/cache/stamps.ts';
import type { Build } from '../build.ts';
import { emulatorTargets, targetFiles } from '../variables.ts';
import type { Trials } from './trials.ts';

const LABEL = 'devices of other targets';

/** The answer holds until the directory is configured again, or a target's own file changes. */
function keyOf(build: Build): string {
  const made = stat(join(build.directory, 'build.ninja'))?.mtimeMs;
  const targets = targetFiles(build).map((path) => [path, readText(path)]);
  return digestOf(JSON.stringify([VERSION, build.directory, made, targets]));
}

async function survey(trials: Trials): Promise<readonly DeviceConfiguration[] | undefined> {
  const { build } = trials;
  const targets = emulatorTargets(build).filter((target) => target.endsWith('-softmmu'));
  const others = build.args.filter((word) => !/^--(target-list(-exclude)?=|devices=|disable-system$)/.test(word));
  const trial = await trials.run([...others, `--target-list=${targets.join(',')}`]);
  return trial.ok ? trial.build.record.devices : undefined;
}

/** Nothing if they cannot all be configured here. */
export async function allDeviceConfigurations(trials: Trials): Promise<readonly DeviceConfiguration[] | undefined> {
  const { build, env } = trials;
  if (build.args.includes('--no-cache')) return survey(trials);
  const key = keyOf(build);
  const path = join(cacheDirectory(env), `probes-targets-${digestOf(build.directory)}.cache`);
  const [known, , kept] = readCacheFile(path)?.entries[0] ?? [];
  if (known === key) {
    ignoringSystemErrors(() => markUsed(path));
    return kept as DeviceConfiguration[];
  }
  const found = await survey(trials);
  if (found) {
    ignoringSystemErrors(() =>
      writeCacheFile(path, { label: LABEL, stamps: [], sets: [], entries: [[key, [], found]] }),
    );
  }
  return found;
}
