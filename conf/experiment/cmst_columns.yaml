# @package _global_
# The bounds of Barbalho 2018, Tables 4.11 and 4.12. For their column L2, add algorithm.pricing=qarb.
defaults:
  - override /problem: cmst
  - override /algorithm: column_generation
  - override /instance: file

data: data
instance:
  path: ${data}/capmst/capmst1.txt
time_limit: 120
out: results/cmst_columns

hydra:
  mode: MULTIRUN
  sweeper:
    cases:
      - {instance.select: 'te80-*', problem.capacity: '5,10,20'}
      - {instance.path: '${data}/capmst/capmst2.txt', instance.select: 'cm50r*', problem.capacity: '200,400,800'}
