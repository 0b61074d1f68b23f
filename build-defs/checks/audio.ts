/** The drivers of `--audio-drv-list`. */

import type { Check } from '../../src/configure/declared/types.ts';
import { any, SYSTEM_TARGET } from './shorthand.ts';

const driver = (word: string, rest: Partial<Check> = {}): Check => ({
  name: `audio-${word}`,
  applies: 'writes:CONFIG_AUDIO_DRIVERS',
  listed: { setting: 'audio_drv_list', word },
  when: any(SYSTEM_TARGET, '!script:"$softmmu" = "no"; then audio_drv_list=""'),
  providesUnseen: [`CONFIG_AUDIO_${word.toUpperCase()}`],
  ...rest,
});

export const AUDIO: readonly Check[] = [
  driver('alsa', { packages: ['alsa'], provides: ['CONFIG_ALSA', 'ALSA_CFLAGS={cflags}', 'ALSA_LIBS={libs}'] }),
  driver('pa', { packages: ['libpulse'], provides: ['CONFIG_LIBPULSE', 'PULSE_CFLAGS={cflags}', 'PULSE_LIBS={libs}'] }),
  driver('jack', { packages: ['jack'], provides: ['CONFIG_LIBJACK', 'JACK_LIBS={libs}'] }),
  driver('oss', { provides: ['OSS_LIBS={set:oss_lib}'] }),
  driver('sdl'),
  driver('coreaudio', { needs: 'os:darwin', provides: ['COREAUDIO_LIBS=-framework CoreAudio'] }),
  driver('dsound', { provides: ['CONFIG_AUDIO_WIN_INT', 'DSOUND_LIBS=-lole32 -ldxguid'] }),
  { name: 'audio-drivers', provides: ['CONFIG_AUDIO_DRIVERS={list:audio_drv_list}'] },
];
