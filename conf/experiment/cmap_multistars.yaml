# @package _global_
# Twelve rows of Barbalho 2018, Tables 4.2 and 4.3: the root gap with and without multistars.
defaults:
  - override /problem: cmap
  - override /instance: pricing

data: data
time_limit: 60
out: results/cmap_multistars

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algorithm: exact,lp
      algorithm.formulation: cutset,cutset_multistar
    cases:
      - instance.path: ${data}/capmst/capmst1.txt
        instance.select: te80-1
        instance.capacity: 5,10,20
        instance.number: 1,2,3,4,5
      - instance.path: ${data}/capmst/capmst2.txt
        instance.select: cm50r1,cm50r2,cm50r3
        instance.capacity: 200,400,800
        instance.number: 1,2,3,4,5
