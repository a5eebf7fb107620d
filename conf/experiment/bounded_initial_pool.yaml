# @package _global_
# With and without the initial pool, as in Zaubzer 2008, Table 7.4, which does not say which point sets it took.
defaults:
  - override /problem: bdmst
  - override /algorithm: ndrc
  - override /instance: file

data: data
instance:
  path: ${data}/estein/estein80.txt
  select: estein80-1
time_limit: 60
out: results/bounded_initial_pool

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      problem.diameter: 6,8,10
      algorithm.initial_pool: false,true
      seed: range(3)
