# @package _global_
# Proofs on the JMP and CRR files of the 11th DIMACS challenge, and on the rooted i101M1.
defaults:
  - override /problem: pcstp
  - override /instance: file

data: data
instance:
  path: ${data}/pcstp
time_limit: 10
out: results/pcstp_exact

hydra:
  mode: MULTIRUN
