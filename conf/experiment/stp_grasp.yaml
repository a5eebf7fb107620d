# @package _global_
# Two seconds of grasp on Beasley's sets B to E.
defaults:
  - override /problem: stp
  - override /algorithm: grasp

data: data
instance:
  path: ${data}/steinlib/[BCDE]/*.stp
time_limit: 2
out: results/stp_grasp

hydra:
  mode: MULTIRUN
