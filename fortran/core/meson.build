kernel_sources += files(
  'checks.F90',
  'kinds.f90',
  'memory.f90',
  'random.f90',
  'sorting.f90',
  'stop_flag.f90',
)
