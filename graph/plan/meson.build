plan_lib = static_library(
  'plan',
  'claim.c',
  'ledger.c',
  'plan.c',
  'plan-acquire.c',
  'plan-setup.c',
  'route.c',
  dependencies: graph_dep,
)
plan_dep = declare_dependency(link_with: plan_lib, include_directories: '.', dependencies: graph_dep)
