#!/usr/bin/env python3
"""Resolves this tree's Kconfig files when it is configured with plain Meson.

tsconfigure recognises this script by its content and does the work itself, with no Python.
Usage: minikconf.py --defconfig|--allnoconfig OUTPUT DEPFILE (FILE | CONFIG_NAME=y)...
"""
import functools
import os
import re
import sys
from collections import defaultdict

mode, output, depfile, *inputs = sys.argv[1:]
declared, files = set(), []
forced, defaults = defaultdict(list), defaultdict(list)  # symbol -> [(value, condition)]


def read(path):
    files.append(os.path.abspath(path))
    with open(path, encoding='utf-8') as lines:
        for number, line in enumerate(lines, 1):
            statement, _, condition = ' '.join(line.partition('#')[0].split()).partition(' if ')
            word, _, rest = statement.partition(' ')
            guard = f' && ({condition})' if condition else ''
            if word in ('source', 'include'):
                read(os.path.join(os.path.dirname(path), rest))
            elif word == 'config':
                symbol = rest
                declared.add(symbol)
            elif word == 'depends':
                forced[symbol].append((False, f'!({rest[3:]})'))
            elif word == 'select':
                forced[rest].append((True, symbol + guard))
            elif word == 'imply':
                defaults[rest].append((True, symbol + guard))
            elif word == 'default':
                defaults[symbol].append((rest == 'y', condition))
            elif word not in ('', 'bool') and not assign(word):
                sys.exit(f'{path}:{number}: cannot read this line')


def assign(text):
    match = re.fullmatch(r'CONFIG_(\w+)=([yn])', text)
    if match:
        forced[match[1]].append((match[2] == 'y', ''))
    return match


def holds(condition):
    """Reduces innermost groups first. In this dialect, || binds tighter than &&."""
    def flat(text):
        return all(any(term.count('!') % 2 != int(term[-1]) for term in group.split('||'))
                   for group in text.split('&&'))

    text = re.sub(r'\w+', lambda name: str(int(value(name[0]))), condition).replace(' ', '') or '1'
    while '(' in text:
        text = re.sub(r'\(([^()]*)\)', lambda group: str(int(flat(group[1]))), text)
    return flat(text)


@functools.lru_cache(maxsize=None)
def value(symbol):
    if symbol not in declared:
        sys.exit(f'{symbol} is not declared')
    demands = {wanted for wanted, condition in forced[symbol] if holds(condition)}
    if len(demands) > 1:
        sys.exit(f'{symbol} must be both on and off')
    if demands:
        return demands.pop()
    return mode == '--defconfig' and next((wanted for wanted, condition in defaults[symbol] if holds(condition)), False)


external = set()
for argument in inputs:
    assignment = assign(argument)
    if assignment:
        external.add(assignment[1])
    else:
        read(argument)
for name in sorted(declared | set(forced)):
    if value(name) and name not in external:
        print(f'CONFIG_{name}=y')
with open(depfile, 'w', encoding='utf-8') as rules:
    rules.writelines('%s: %s\n' % (output, path.replace(' ', '\\ ')) for path in files)
