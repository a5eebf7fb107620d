# @package _global_
# Delayed against non-delayed relax-and-cut, on four rows of Zaubzer 2008, Table 7.1.
defaults:
  - override /problem: bdmst
  - override /algorithm: ndrc
  - override /instance: file

data: data
instance:
  path: ${data}/santos
time_limit: 60
out: results/bounded_delayed

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance.select: c_v20_a190_d4,c_v25_a300_d6,s_v20_a50_d4,s_v40_a100_d6
      algorithm: ndrc,drc
      seed: range(3)
