# @package _global_
# Proofs on the 21 instances of Barbalho 2014, Table 6.1, drawn again from two TSPLIB files.
defaults:
  - override /problem: scp
  - override /instance: steiner_cycle

data: data
time_limit: 180
out: results/scp_exact

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance.seed: 1,10,100
    cases:
      - {instance.path: '${data}/tsplib/kroA100.tsp', instance.terminals: '10,25,40,75'}
      - {instance.path: '${data}/tsplib/pcb442.tsp', instance.terminals: '100,190,350'}
