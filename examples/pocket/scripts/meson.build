minikconf = find_program('minikconf.py')

# This runs during the build, so it is compiled for the build machine.
add_languages('c', native: true)
gen_decode = executable('gen-decode', 'gen-decode.c', native: true)
