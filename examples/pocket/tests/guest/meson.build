# The guest programs are assembled by a tool of our own, so that no RISC-V toolchain is needed.
assembler = executable('assemble', 'assemble.c', decoder, include_directories: includes, native: true)

guests = {}
foreach name : ['primes', 'arithmetic', 'hello-linux']
  guests += {name: custom_target(name + '.elf', input: name + '.asm', output: name + '.elf',
                                 command: [assembler, '@INPUT@', '@OUTPUT@'], build_by_default: true)}
endforeach

if 'pocket-system-riscv32' in emulators
  foreach name : ['primes', 'arithmetic']
    test(name, emulators['pocket-system-riscv32'], args: ['-M', 'virt', guests[name]], suite: 'guest')
  endforeach
endif
if 'pocket-riscv32' in emulators
  test('hello-linux', emulators['pocket-riscv32'], args: guests['hello-linux'], suite: 'guest')
endif
