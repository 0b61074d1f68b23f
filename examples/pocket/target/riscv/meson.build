insn_table = custom_target('insn-table.h', input: 'insn.decode', output: 'insn-table.h',
                           command: [gen_decode, '@INPUT@', '@OUTPUT@'])
decoder = [files('decode.c'), insn_table]

common_ss.add(decoder, files('cpu.c', 'load-elf.c'))
