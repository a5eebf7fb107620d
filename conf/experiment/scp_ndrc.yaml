# @package _global_
# Relax-and-cut on the 21 instances of Barbalho 2014, Table 6.1: the published method, with the instances of
# scp_exact. For the stronger one, add
#   algorithm.heuristic=grasp algorithm.step_rule=deflected algorithm.min_cuts=true
#   algorithm.patience=200
defaults:
  - scp_exact
  - override /algorithm: ndrc
  - _self_

time_limit: 60
out: results/scp_ndrc
