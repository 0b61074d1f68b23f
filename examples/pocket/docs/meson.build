sphinx_build = find_program('sphinx-build', required: get_option('docs'))
if not sphinx_build.found()
  subdir_done()
endif

manual = custom_target('manual', input: ['conf.py', 'index.rst'], output: 'manual',
                       command: [sphinx_build, '-q', '-W', '-b', 'html', '-d', '@PRIVATE_DIR@',
                                 '-Dversion=' + meson.project_version(), meson.current_source_dir(), '@OUTPUT@'])
alias_target('html', manual)
