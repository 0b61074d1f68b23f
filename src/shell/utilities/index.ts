/** The built-in utilities, by name. */
import type { Utility } from '../types.ts';
import { chmod, touch } from './attributes.ts';
import { awk } from './awk.ts';
import { cp, ln, mv } from './copying.ts';
import { mkdir, rm, rmdir } from './directories.ts';
import { expr } from './expr.ts';
import { cat, cut, fold, head, strings, tail, wc } from './filters.ts';
import { egrep, fgrep, grep } from './grep.ts';
import { find, ls } from './listing.ts';
import { basename, dirname, readlink, realpath } from './names.ts';
import { echo, printf } from './printing.ts';
import { sed } from './sed/index.ts';
import { sort, uniq } from './sorting.ts';
import { date, nproc, uname } from './system.ts';
import { test } from './test.ts';
import { tr } from './tr.ts';

/** Those that are part of the shell itself. They follow dash, and no real program can serve in their place. */
export const SHELL_UTILITIES: ReadonlyMap<string, Utility> = new Map(Object.entries({ echo, printf, test, '[': test }));

/** Those that are programs. They follow GNU's. */
export const UTILITIES: ReadonlyMap<string, Utility> = new Map(
  Object.entries({
    awk,
    basename,
    cat,
    chmod,
    cp,
    cut,
    date,
    dirname,
    egrep,
    expr,
    fgrep,
    find,
    fold,
    grep,
    head,
    ln,
    ls,
    mkdir,
    mv,
    nproc,
    readlink,
    realpath,
    rm,
    rmdir,
    sed,
    sort,
    strings,
    tail,
    touch,
    tr,
    uname,
    uniq,
    wc,
  }),
);
