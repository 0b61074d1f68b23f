test('decode', executable('test-decode', 'unit/test-decode.c', decoder, include_directories: includes,
                          link_args: static_link_args),
     protocol: 'tap', suite: 'unit')

subdir('guest')
