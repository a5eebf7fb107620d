# @package _global_
# Relax-and-cut on Tables 7.2 and 7.3 of Zaubzer 2008, and on nine of the Santos rows of its Table 7.1.
# For better bounds than the published settings give, add algorithm.patience=100
defaults:
  - override /problem: hcmst
  - override /algorithm: ndrc
  - override /instance: file

data: data
instance:
  path: ${data}/capmst/capmst1.txt
time_limit: 60
out: results/bounded_ndrc

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: range(3)
    cases:
      - {instance.select: 'tc40-1,te40-1,tc80-1', problem.hops: 'range(3,11)'}
      - {problem: bdmst, instance.select: 'tc40-1,te40-1,tc80-1,te80-1', problem.diameter: '4,6,8,10'}
      - problem: bdmst
        instance.path: ${data}/santos
        instance.select: c_v20_a190_d10,c_v20_a190_d4,c_v20_a190_d6,c_v25_a300_d4,c_v25_a300_d6
      - problem: bdmst
        instance.path: ${data}/santos
        instance.select: s_v20_a50_d4,s_v20_a50_d6,s_v40_a100_d4,s_v40_a100_d6
