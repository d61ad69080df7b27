plan_lib = static_library(
  'plan',
  'block.c',
  'chain.c',
  'claim.c',
  'layout.c',
  'ledger.c',
  'plan.c',
  'plan-acquire.c',
  'plan-setup.c',
  'route.c',
  'saved-ledger.c',
  'side-links.c',
  dependencies: graph_dep,
)
plan_dep = declare_dependency(link_with: plan_lib, include_directories: '.', dependencies: graph_dep)
