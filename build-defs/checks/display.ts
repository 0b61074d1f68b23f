/** Displays and terminals. */

import type { Attempt, Check } from '../../src/configure/declared/types.ts';
import { any, feature, library, SYSTEM_TARGET } from './shorthand.ts';

const wideCurses = (probe: Attempt): Attempt => ({
  ...probe,
  cflags: `-DNCURSES_WIDECHAR ${probe.cflags ?? ''}`,
  headers: ['curses.h', 'langinfo.h'],
  functions: ['resize_term', 'waddnwstr'],
  symbols: ['WACS_DEGREE', 'CODESET'],
});

const NEEDS_X11 = any('gtk-on-x11', ['target:lm32-softmmu', 'opengl']);

export const DISPLAY: readonly Check[] = [
  {
    name: 'cocoa',
    applies: 'script:Cocoa and SDL UIs cannot',
    when: any('set:cocoa=yes', 'set:cocoa=enabled'),
    required: true,
    needs: '!set:sdl=enabled',
    sets: { sdl: 'disabled' },
    provides: ['CONFIG_COCOA'],
    remedy: 'Pass --disable-cocoa to use SDL.',
  },
  {
    name: 'pixman',
    when: SYSTEM_TARGET,
    required: true,
    packages: ['pixman-1 >= 0.21.8'],
    provides: library('PIXMAN'),
    addsAsScript: ['$pixman_cflags <- {cflags}'],
  },
  feature('xkbcommon', library('XKBCOMMON'), { packages: ['xkbcommon'] }),

  feature('gtk', ['CONFIG_GTK', 'GTK_CFLAGS={cflags} {x11-for-gtk.cflags}', 'GTK_LIBS={libs} {x11-for-gtk.libs}'], {
    needs: '!cocoa',
    packages: ['gtk+-3.0 >= 3.22.0'],
  }),
  { name: 'gtk-on-x11', when: 'gtk', packages: ['gtk+-x11-3.0 >= 3.22.0'] },
  { name: 'x11-for-gtk', when: ['writes:CONFIG_X11', 'gtk-on-x11'], packages: ['x11'] },
  { name: 'x11', when: NEEDS_X11, packages: ['x11'], provides: library('X11') },
  { name: 'x11-needed', when: NEEDS_X11, provides: ['CONFIG_NEED_X11'] },
  { name: 'gtk-gl', when: ['gtk', 'opengl'], provides: ['CONFIG_GTK_GL'] },
  feature('vte', library('VTE'), {
    either: [{ packages: ['vte-2.91 >= 0.32.0'] }, { packages: ['vte-2.90 >= 0.32.0'] }],
  }),

  { name: 'gbm', packages: ['gbm'], provides: library('GBM') },
  feature('opengl', library('OPENGL'), {
    either: [
      { when: 'script:"epoxy gbm"', packages: ['epoxy', 'gbm'] },
      { when: '!script:"epoxy gbm"', packages: ['epoxy'], headers: ['epoxy/egl.h'] },
    ],
    addsAsScript: ['$opengl_cflags <- {cflags}'],
  }),
  {
    name: 'opengl-dmabuf',
    when: 'opengl',
    headers: ['epoxy/egl.h'],
    symbols: ['EGL_MESA_image_dma_buf_export'],
    provides: ['CONFIG_OPENGL_DMABUF'],
  },
  feature('virglrenderer', library('VIRGL'), {
    packages: ['virglrenderer'],
    headers: ['virglrenderer.h'],
    functions: ['virgl_renderer_poll'],
  }),

  feature('spice-protocol', library('SPICE_PROTOCOL'), { packages: ['spice-protocol >= 0.12.3'] }),
  feature('spice', ['CONFIG_SPICE', 'SPICE_CFLAGS={cflags}', 'SPICE_LIBS={libs}'], {
    packages: ['spice-protocol >= 0.12.3', 'spice-server >= 0.12.5'],
    functions: ['spice_server_new'],
    addsAsScript: ['$spice_cflags <- {cflags}'],
  }),
  feature('brlapi', library('BRLAPI'), {
    headers: ['brlapi.h'],
    libs: '-lbrlapi',
    functions: ['brlapi__openConnection'],
  }),

  feature('iconv', library('ICONV'), {
    either: ['/usr/local', '/usr'].flatMap((prefix) =>
      ['', '-liconv'].map((lib) => ({
        cflags: `-I${prefix}/include`,
        libs: `-L${prefix}/lib ${lib}`,
        headers: ['iconv.h'],
        // A program, because GNU libiconv renames its functions with macros.
        links: 'int main(void) { return iconv_close(iconv_open("UTF-8", "ASCII")); }',
      })),
    ),
  }),
  feature('curses', library('CURSES'), {
    when: 'iconv',
    either: [
      { when: '!os:windows', packages: ['ncursesw'] },
      { when: 'os:windows', packages: ['ncurses'] },
      { when: 'os:windows', libs: '-lpdcurses' },
      ...['', '-I/usr/include/ncursesw'].flatMap((cflags) =>
        ['-lncursesw', '-lcursesw'].map((libs) => ({ cflags, libs })),
      ),
    ].map(wideCurses),
  }),
];
