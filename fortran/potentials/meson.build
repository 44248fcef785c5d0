kernel_sources += files(
  'ascent.f90',
  'far_links.f90',
  'reduced_table.f90',
  'spanning_tree.f90',
  'table_lists.f90',
)
