util_sources = files('error.c', 'memory.c')
if zlib.found()
  util_sources += files('read-gzip.c')
else
  util_sources += files('read-plain.c')
endif

libpocketutil = static_library('pocketutil', util_sources, include_directories: includes, dependencies: zlib)
pocketutil = declare_dependency(link_with: libpocketutil, dependencies: zlib)
