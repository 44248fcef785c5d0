kernel_sources += files(
  'adjacency.f90',
  'boxes.f90',
  'cut_rows.f90',
  'cuts.f90',
  'domino_cuts.f90',
  'dominoes.f90',
  'one_tree.f90',
  'parity.f90',
  'pricing.f90',
  'shrinking.f90',
  'subtours.f90',
  'support.f90',
)
