# @package _global_
# The heuristics for capacitated trees on the OR-Library's sets tc80, te80 and cm50.
defaults:
  - override /problem: cmst
  - override /instance: file

data: data
instance:
  path: ${data}/capmst/capmst1.txt
time_limit: 10
out: results/cmst_grasp

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algorithm: esau_williams,grasp
    cases:
      - {instance.select: 'tc80-*,te80-*', problem.capacity: '5,10,20'}
      - {instance.path: '${data}/capmst/capmst2.txt', instance.select: 'cm50r*', problem.capacity: '200,400,800'}
