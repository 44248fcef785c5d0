kernel_sources += files(
  'ascent.f90',
  'auction.f90',
  'cluster_links.f90',
  'cluster_steps.f90',
  'graph_lists.f90',
  'guides.f90',
  'heights.f90',
  'linkage.f90',
  'reduced_table.f90',
  'spanning_tree.f90',
  'table_lists.f90',
)
