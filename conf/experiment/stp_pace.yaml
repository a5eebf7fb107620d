# @package _global_
# Proofs on the files of PACE 2018, Track 1.
defaults:
  - override /problem: stp
  - override /algorithm: exact

data: data
instance:
  path: ${data}/pace2018/instance*.gr
time_limit: 30
out: results/stp_pace

hydra:
  mode: MULTIRUN
