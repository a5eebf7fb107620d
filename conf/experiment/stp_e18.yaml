# @package _global_
# The hardest instance of Beasley's sets.
defaults:
  - override /problem: stp
  - override /algorithm: exact

data: data
instance:
  path: ${data}/steinlib/E/e18.stp
time_limit: 600
out: results/stp_e18

hydra:
  mode: MULTIRUN
