# @package _global_
# Proofs on the OR-Library instances with up to 81 vertices.
defaults:
  - override /problem: cmst
  - override /algorithm: exact
  - override /instance: file

data: data
instance:
  path: ${data}/capmst/capmst1.txt
time_limit: 120
out: results/cmst_exact

hydra:
  mode: MULTIRUN
  sweeper:
    cases:
      - {instance.select: 't?40-*', problem.capacity: '3,5,10'}
      - {instance.select: 't?80-*', problem.capacity: '5,10,20'}
      - {instance.path: '${data}/capmst/capmst2.txt', instance.select: 'cm50r*', problem.capacity: '200,400,800'}
