# @package _global_
# The linear relaxations of Besso 2015 on set B of the OR-Library. For the integer models, add algorithm=mip.
defaults:
  - override /problem: stp
  - override /algorithm: lp
  - override /instance: file

data: data
time_limit: 120
out: results/stp_formulations

instance:
  path: ${data}/steinlib/B

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algorithm.formulation: p1,p2,p3,single_flow,undirected_cut,spanning,directed_cut
