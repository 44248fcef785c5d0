project(
  'pyipt', 'c', 'fortran',
  meson_version: '>=1.3',
  default_options: ['buildtype=release'],
)

fc = meson.get_compiler('fortran')
# -frecursive keeps local arrays off static memory, which threads would share. Without fused
# multiply-adds, distances round the same way on every processor.
add_project_arguments(
  fc.get_supported_arguments('-frecursive', '-ffp-contract=off', '-fno-math-errno', '-fno-semantic-interposition'),
  language: 'fortran',
)
if fc.get_id() == 'llvm-flang'  # meson's probe of its flags fails
  add_project_arguments('-ffp-contract=off', language: 'fortran')
endif
if get_option('checks')
  add_project_arguments('-DPYIPT_CHECKS', '-fcheck=bounds,do,mem,pointer', '-ftrapv', '-g', language: 'fortran')
endif
if get_option('native')
  add_project_arguments('-march=native', language: 'fortran')
endif

folders = ['core', 'tours', 'paper']  # all that the routines for FORTRAN 77 need
if get_option('python')
  folders += ['potentials', 'bounds', 'solve', 'cutting', 'ising']
endif
kernel_sources = []
foreach folder : folders
  subdir('fortran' / folder)
endforeach
# Link-time optimisation inlines `distance` and `step` across modules; the limits let it.
inlining = []
if fc.get_id() == 'gcc' and not get_option('checks')
  inlining = [
    '-flto=auto', '-fno-inline-functions-called-once', '--param=max-inline-insns-auto=100',
    '--param=inline-unit-growth=200', '--param=large-function-growth=400',
  ]
endif
kernels = static_library(
  'kernels', kernel_sources,
  fortran_args: ['-std=f2018', inlining],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

# The routines for FORTRAN 77 callers. With Python they are only built: no wheel holds them.
ipt77_sources = files('fortran/legacy/arguments.f90', 'fortran/legacy/routines.f90', 'fortran/legacy/workspace.f90')
if not get_option('python')
  library('ipt77', ipt77_sources, fortran_args: inlining, link_args: inlining, link_with: kernels, install: true)
  subdir_done()
endif
static_library('ipt77', ipt77_sources, link_whole: kernels)

py = import('python').find_installation(pure: false)
numpy_includes = run_command(
  py, '-c', 'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().splitlines()

api_sources = files(
  'fortran/api/core.f90',
  'fortran/api/tours.f90',
  'fortran/api/paper.f90',
  'fortran/api/potentials.f90',
  'fortran/api/bounds.f90',
  'fortran/api/solve.f90',
  'fortran/api/cutting.f90',
  'fortran/api/ising.f90',
)
wrappers = custom_target(
  'f2py',
  input: api_sources,
  output: ['_fortranmodule.c', '_fortran-f2pywrappers2.f90'],
  command: [
    py, '-m', 'numpy.f2py', '@INPUT@', '-m', '_fortran', '--lower', '--quiet',
    '--freethreading-compatible',  # the kernels keep no state
    '--f2cmap', files('fortran/api/f2cmap'), '--build-dir', '@OUTDIR@',
  ],
  depend_files: files('fortran/api/glass.inc', 'fortran/api/problem.inc'),
)
fortranobject = custom_target(
  'fortranobject',
  output: 'fortranobject.c',
  command: [py, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])', numpy_includes[1] / 'fortranobject.c', '@OUTPUT@'],
)
py.extension_module(
  '_fortran', api_sources, wrappers, fortranobject,
  # include_directories() refuses numpy's folders when the venv lies inside the checkout.
  c_args: ['-I' + numpy_includes[0], '-I' + numpy_includes[1]],
  link_with: kernels,
  link_language: 'fortran',
  link_args: [inlining, fc.get_supported_arguments('-O3')],
  subdir: 'pyipt',
  install: true,
  install_tag: 'python-runtime',
)
# A checkout that has been used holds bytecode, and exclusions take no wildcards.
caches = run_command(
  py, '-c', 'import os, sys; os.chdir(sys.argv[1]); [print(d + "/__pycache__") for d, _, _ in os.walk(".")]',
  meson.current_source_dir() / 'pyipt',
  check: true,
).stdout().splitlines()
install_subdir(
  'pyipt',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: caches,
)
