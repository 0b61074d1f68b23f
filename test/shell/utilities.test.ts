import { spawnSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, readlinkSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bytesOfText } from '../../src/shell/bytes.ts';
import { needs, scratch } from '../support/index.ts';
import { runScript } from './support.ts';

const FILES = {
  abc: 'alpha\nbeta\ngamma\n',
  open: 'one\ntwo',
  nums: '10\n9\n-3\n9\n09 x\nnone\n\n',
  empty: '',
  wide: 'café=crème\nплюс 1\n',
  object: Buffer.from('\x7fELF\0\0\xff\xfeMaGiCwOrD\0ab\0tab\there\n', 'latin1'),
  'dir/inner.d': 'x\n',
  'dir/.hidden': '',
  'dir/sub/deep.d': 'y\n',
};

function directory() {
  const root = scratch(FILES);
  symlinkSync('abc', join(root, 'link'));
  symlinkSync('dir', join(root, 'dirlink'));
  symlinkSync('nowhere', join(root, 'dangling'));
  utimesSync(join(root, 'open'), 1000, 1000);
  return root;
}

function snapshot(path) {
  const status = lstatSync(path);
  if (status.isSymbolicLink()) return `-> ${readlinkSync(path)}`;
  if (status.isFile()) return `${status.mode.toString(8)} ${readFileSync(path, 'latin1')}`;
  return [status.mode, Object.fromEntries(readdirSync(path).map((name) => [name, snapshot(join(path, name))]))];
}

/** Runs a line here and in dash, and gives the real programs that it needed here. */
async function compare(script) {
  const env = { PATH: process.env.PATH };
  const [ourDirectory, theirDirectory] = [directory(), directory()];
  const ours = await runScript(script, { cwd: ourDirectory, env });
  const theirs = spawnSync('dash', ['-c', script], { cwd: theirDirectory, env, encoding: 'latin1' });
  const bytes = (text) => bytesOfText(text).toString('latin1');
  const message = (text) => text.replace(/^(?:dash|script): \d+: /gm, '');
  expect([ours.status, bytes(ours.stdout), message(bytes(ours.stderr))]).toEqual([
    theirs.status,
    theirs.stdout,
    message(theirs.stderr),
  ]);
  expect(snapshot(ourDirectory)).toEqual(snapshot(theirDirectory));
  return ours.started;
}

const rows = (table) => table.trim().split(/\n */);

const BUILT_IN = {
  echo: String.raw`
    echo; echo a  'b  c'; echo -n a; echo -n -n b; echo -e c; echo -- d
    echo 'a\tb\\n\e\q\x41\' '\101\0101\0\08' '\303\251\377'
    echo a 'b\cc' d; echo 'e\\c'`,
  printf: String.raw`
    printf '%s-%s\n' a b c; printf 'plain\n' unused; printf '%s|%d|%b|%c|'; printf -- '-%%\n'
    printf '[%5s][%-5s][%.2s][%*s][%.*s][%05s]' é b cdef -3 g 1 hi j
    printf '[%4d][%-4d][%04d][%+d][% d][%.3d][%06.3d][%.0d][%i]' 1 2 -3 4 5 6 7 0 -0x10
    printf '[%x][%#X][%#06x][%o][%#o][%#o][%u][%+u][%#x]' -1 255 255 8 8 0 -2 3 0
    printf '%d ' 010 "'a" '"é' ' 7' '' +1
    printf '%d ' abc 12x 08 '1 ' 0x
    printf '%c%c|%3c' abc é z; printf '\101\0101\c\q\\%s\045d\%s' x y
    printf '%b|%5b|' 'a\n\0101' 'b\cc' d
    printf 'a%zb'; printf 'a%'; printf '%5%'; printf -x; printf`,
  test: `
    t() { test "$@"; echo $?; }; t; t ''; t -n; t !; t ! ''; t -z ''; t ! -n a; t = = =; t ! = !; t '(' = ')'
    t() { test "$@"; echo $?; }; t a == a; t a b; t a =; t a = a b; t -a a; t '(' a; t '(' ')'; t -f =; t a b c
    t() { test "$@"; echo $?; }; t ' 1 ' -eq +1; t 010 -gt 9; t -1 -le 0; t '' -eq 1; t 1 -ne a; t 0x1 -lt 2
    t() { test "$@"; echo $?; }; t 9223372036854775807 -ge 9223372036854775806; t 9223372036854775808 -eq 1
    t() { test "$@"; echo $?; }; t a -o '' -a ''; t '(' a -o '' ')' -a ''; t ! a -a ''; t ! ! a; t ! ! a = a
    t() { test "$@"; echo $?; }; t -n -a -n; t -z -a -z a; t a -o 1 -eq x; t ! '' -a ! '' -a a; t B '<' a; t é '>' z
    for o in e f d h L s r w x b c p S u g k; do for f in abc empty dir link dangling /dev/null no ''; do [ -$o "$f" ]; echo $o $f $?; done; done
    for o in ef nt ot; do for p in 'abc link' 'abc open' 'open abc' 'abc no' 'no abc'; do set $p; [ $1 -$o $2 ]; echo $o $p $?; done; done
    [ a; echo $?; [ ]; echo $?; [ ] ]; echo $?; [ -t 1 ]`,
  'cat, head and tail': `
    cat open abc object; echo x | cat - open /dev/null
    cat abc no 'n o' dir/no/more
    head abc; head -n 1 abc; head -2 open; head -n -1 open; head -c 4 wide; head --lines=0 abc; head no
    { head -n1; echo -; cat; } <abc; cat abc | { head -1; cat; }; cat abc | { head -c2; cat; }
    tail -1 abc; tail -n +2 open; tail -c 3 wide; tail -n 9 open; tail -n +0 abc; tail empty; tail no`,
  'cut, fold, wc and strings': String.raw`
    printf 'a-b-c\nplain\n-' >f; cut -d- -f2 f; cut -d '-' -f 3,1 f; cut -sd- -f2- f; cut -f1 f; cut -c-2,4 f no
    cut -d= -f2 wide; cut -b4 wide; echo 'a b' | cut -d\  -f1 -
    printf 'aa bb cc dddddddddddd  e\n\nlast one' >f; fold -s -w 5 f; fold -w4 f; fold -sw1 f; fold f
    wc -l <open; wc -c wide; wc -w <nums; wc -l no
    strings -a object; strings -n 2 <object; strings object | grep -q MaGiC`,
  'sort and uniq': `
    sort nums open; sort -u nums; sort -r wide abc; LC_ALL=C.UTF-8 sort -ru nums; LANG=POSIX sort empty
    sort -n nums; sort -rn nums; sort -nu nums; sort -nru nums
    sort nums >f; uniq f; uniq -c f; uniq -d <f; uniq -u f; uniq open`,
  tr: String.raw`
    tr '[a-z]' '[A-Z]' <wide; tr a-c X <abc; tr '\n' ' ' <abc; echo 1.2-3 | tr .- ' _'; echo 'a\b' | tr '\\' /
    tr '[:lower:]' '[:upper:]' <wide; echo AB | tr '[[:upper:]]' '[[:lower:]]'; tr -d '[:space:][:digit:]' <nums
    tr -s m <abc; tr -cd 'a-c\012' <wide; tr -cs a-z _ <wide; tr -ds a m <abc; tr é ab <wide; tr -d '\0\200-\377' <object`,
  expr: String.raw`
    expr x--a=b=c : 'x[^=]*=\(.*\)'; expr x--a : 'x[^=]*=\(.*\)'; echo $?; expr abc : 'a.'; expr abc : b
    expr 1.2rc : '\([0-9.]*\)'; expr x0 : 'x\(.*\)'; echo $?; expr -- --x : '--\(.\)'; expr "$(cat abc)" : '.*'
    expr 1 + 2 '*' 3; expr '(' 1 + 2 ')' '*' -3; expr -7 / 2; expr -7 % 2; expr 99999999999999999999 + 1; expr 1 - 1
    expr 10 '>' 9; expr a '<' B; expr 01 = 1; expr a != b; expr '' '|' b; expr 00 '|' ''; expr a '&' 0; expr -0
    for l in C C.UTF-8 en_US.UTF-8; do LANG=$l expr x--p=/é/я : 'x[^=]*=\(.*\)'; done
    expr é : '.*'; LC_ALL=C.UTF-8 expr é : '.*'`,
  grep: String.raw`
    grep a abc; grep -v et abc; grep -c a abc open; grep -n -e one -e two open; grep -h e abc open; grep -H b <abc
    grep -l e abc empty open; grep -qi ALPHA abc; echo $?; grep -x 'be.' abc; grep -m1 a abc; grep '' open
    grep -o 'a[a-z]*' abc; grep -Eo '[0-9]+|n' nums; grep -w 9 nums; grep -F 'a.' abc; grep '\<bet\|ma\>' abc
    echo a -lb | grep -- -lb; egrep 'l(ph|x)a$' abc; fgrep -x beta abc; grep -vq a abc
    grep a no abc; echo $?; grep -s a no; echo $?; grep -q a no abc; echo $?; grep -q a abc no
    for l in C C.UTF-8; do export LC_ALL=$l; grep -q MaGiCwOrD object; echo $?; grep absent object; echo $?; done
    for l in C C.UTF-8 en_US.UTF-8; do echo /é/я | LANG=$l grep -q '[[:space:]:]'; echo $?; LANG=$l grep cr wide; done
    grep -c 'caf.=' wide; LC_ALL=C.UTF-8 grep -c 'caf.=' wide; grep -a ELF object`,
  sed: String.raw`
    sed s/a/X/ abc; sed 's/a/X/2g' abc; sed -n 's/A$/[&\&]/Ip' abc; sed 's,\(.\)\(.*\),\2\,\1\n\\,' open
    echo baaac | sed 's/a*/x/g'; echo abc | sed 's/x*/-/2'; echo a/b/c | sed 's/[^/]*$//;s/\//|/;s|a\||&&|'
    sed -E 's/^[[:space:]]*(.*)/_\1/' abc; sed -r 's/(a|e)+/<\1>/g' abc; sed 's/\(.\)\1/=/' abc; sed 's/a\{1,2\}/\t/' abc
    printf %s "it's" | sed "s,','\\\\'',g; s,.*,'&',"; printf %s 'a"b\c' | sed -e 's/\([\"]\)/\\\1/g'
    sed -n -e /gam/d -e '/^[ab]/ { s///; s/a.*//; s/^/# /p; }' abc open
    sed 1,/e/d abc; sed '/b/,$d' abc; sed -n '2,1p;$p' abc open; sed '2!d' abc; sed -n '/9/,/9/p' nums; sed '\,b,Id' abc
    sed -n '1,2d;2,4p;1,2p' nums; sed -n '/9/,3p' nums; sed -n '2,3{n;p}' nums
    sed p open abc; sed '$!N;s/\n/+/' abc; sed N abc; sed 'n;d' abc; sed '$!N;P;D' open; sed = open
    sed ':a;N;$!ba;s/\n/ /g' abc; sed -e :x -e 's/a/A/;tx' abc; sed 's/b/B/;T;s/$/!/' abc
    sed -n '1!G;h;$p' abc; sed x abc; sed 'H;$!d;g' abc; sed G abc; sed 'y/ab\n/A\\_/' abc
    sed '1i top' open; sed '$a end' open; sed -e '1a\' -e '  more' abc; sed '1,2c new' abc; sed '2!c other' abc
    sed 2q abc; sed 2q open; sed 2Q abc; sed -n '/b/q5' abc; echo $?; { sed 1q; echo -; cat; } <abc
    sed -i s/a/b/ abc; chmod 700 open; sed -i.old -e 1d open; sed p no abc
    for l in C C.UTF-8 en_US.UTF-8; do LANG=$l sed 's/^.*=\(.*\)$/é\1/;s/ /,/g' wide; done
    sed 's/./x/g' wide; LC_ALL=C.UTF-8 sed 's/./x/g;y/x/é/' wide; sed '' abc; sed 'p # note' abc`,
  names: `
    for n in a/b.c /a// / // '' .c a//b -; do basename "$n"; basename "$n" .c; dirname "$n"; done; dirname -- -a/b c
    readlink link; readlink abc; echo $?; basename "$(readlink -f dirlink/sub/..)"; basename "$(realpath dangling)"`,
  'mkdir, rmdir and rm': `
    mkdir a b/; mkdir -p c/d/../e/. dir dirlink/f ./; umask 077; mkdir g
    mkdir dir abc no/a dangling new
    mkdir a; rmdir a dir no
    rm abc link dangling; rm -f no 'no/*' ''; rm -f; rm -r dirlink; rm no dir
    rm -rf dir/; mkdir dir; touch dir/new; ls -A dir`,
  'ln, mv and cp': `
    ln -s abc new; ln -s ../abc open dir; ln -s dir/sub; ln -s x dirlink; ln -s open link
    ln -sf open link; ln -sf abc empty; ln -sfn abc dirlink; ln -sf abc link
    echo a >f; chmod +x f; mv f g; mv -f g abc; mv open link dir/; mv no x
    chmod 751 open; cp open new; cp open abc; cp link nums dir; cp no x`,
  'chmod and touch': `
    chmod +x abc; chmod 640 open; chmod u=rx,go-r nums; chmod a+w link; chmod =r empty; mkdir d; chmod 700 d; chmod +x no
    touch new abc; touch -c absent; touch open; test open -nt nums; echo $?; touch no/f`,
  'ls, find and awk': String.raw`
    ls; ls dirlink; ls -a dir; ls -1A dir; ls -d dir dangling abc; ls open no abc
    find dir -type f | sort; find dir/ link -name '*.d' | sort; find . -maxdepth 1 ! -type f -print | sort
    find dir -type f -name '*.d' -exec grep -q y {} \; -print
    echo 1.22.3 | awk -F . '{print $2}'; awk '{ print $NF }' nums; awk -F= '{print $3}' wide`,
  system: `
    uname; uname -m; uname -rs; nproc; date -u +%%%Y
    TZ=Asia/Tokyo LANG=de_DE.UTF-8 date | grep -Ec '^[A-Za-z]+ +[A-Za-z]+ +[0-9]+ [0-9:]{8} [A-Z]+ [0-9]{4}$'`,
};

const DECLINED = String.raw`
  cat -n abc
  cat dir
  cat abc/x
  head abc open
  POSIXLY_CORRECT=1 head abc -n1
  LANG=en_US.UTF-8 sort abc
  LANG=en_US.UTF-8 expr é : '.*'
  LANG=en_US.UTF-8 grep '[ -z]' abc
  LC_ALL=C.UTF-8 grep '^[[:alpha:]]*=' wide
  sort -k2 nums
  cut -c4 wide
  wc abc
  tr a '[b*]' <abc
  expr 1 / 0
  expr length abc
  grep MaGiC object
  grep '\(' abc
  grep -r x dir
  sed -E 's/a|al/X/' abc
  sed 's/a/\U&/' abc
  sed 's/a/\1/' abc
  sed 'w out' abc
  sed -i s/a/b/ link
  POSIXLY_CORRECT=1 sed N abc
  mkdir -p new abc/x
  rm -r abc dir/.
  ln abc hard
  ln -sf abc abc
  mv dir other
  cp abc link
  chmod g+s abc
  chmod 700 abc dir
  ls dir abc
  awk '{print NR}' abc`;

describe.for(Object.entries(BUILT_IN))('%s', ([, table]) => {
  test.for(rows(table))('built in: %s', async (script, context) => {
    needs(context, 'dash', 'strings', 'awk');
    expect(await compare(script)).toEqual([]);
  });
});

test.for(rows(DECLINED))('left to the real program: %s', async (script, context) => {
  needs(context, 'dash', 'awk');
  expect(await compare(script)).toHaveLength(1);
});
