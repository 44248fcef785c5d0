kernel_sources += files(
  'branch_and_cut.f90',
  'columns.f90',
  'factors.f90',
  'inverse.f90',
  'moats.f90',
  'pivot_row.f90',
  'pseudo_costs.f90',
  'relaxation.f90',
  'rounding.f90',
  'separation.f90',
  'simplex.f90',
)
