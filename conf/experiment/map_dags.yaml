# @package _global_
# Proofs on the 30 layered DAGs of Barbalho 2018, Tables 2.1 and 2.2, drawn again.
defaults:
  - override /problem: map
  - override /instance: layered_dag

time_limit: 60
out: results/map_dags

hydra:
  mode: MULTIRUN
  sweeper:
    cases:
      - {instance.levels: 20, instance.min_width: '11,12,13,14,15,21,22,23,24,25'}
      - {instance.levels: 25, instance.min_width: '16,17,18,19,20,26,27,28,29,30'}
      - {instance.levels: 30, instance.min_width: '21,22,23,24,25,31,32,33,34,35'}
