# @package _global_
# Proofs on Beasley's sets B to E, but for e18, which stp_e18 runs.
defaults:
  - override /problem: stp
  - override /algorithm: exact

data: data
instance:
  path: ${data}/steinlib/[BCDE]/*.stp
time_limit: 10
out: results/stp_exact

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance.select: "'[bcd]*','e[02]*','e1[!8]'"
