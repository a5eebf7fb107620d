# @package _global_
# Zaubzer 2008, Tables 7.1 to 7.5, on the rows whose graphs are public.
defaults:
  - override /problem: bdmst
  - override /algorithm: ndrc
  - override /instance: file

data: data
size: quick
instance:
  path: ${data}/capmst/capmst1.txt
out: results/zaubzer2008-${size}

sizes:
  quick:
    params: {time_limit: 20}
    cases:
      - &table1
        instance.path: ${data}/santos
        instance.select: c_v20_a190_d4,c_v20_a190_d6,s_v20_a50_d4,s_v20_a50_d6
        algorithm: ndrc,drc
      - &table2
        instance.select: tc40-1,te40-1
        problem.diameter: 4,6,8,10
        algorithm.pool_policy: simple,full
      - &table3
        problem: hcmst
        instance.select: tc40-1
        problem.hops: range(3,11)
        algorithm: ndrc,drc
      - &table4
        instance.path: ${data}/estein/estein80.txt
        instance.select: estein80-1
        problem.diameter: 6
        algorithm.initial_pool: false,true
      - &table5
        instance.path: ${data}/estein/estein100.txt
        instance.select: estein100-1
        problem.diameter: 8
        algorithm: aco,hybrid_aco
  full:
    params: {seed: range(30), time_limit: 3600}
    cases:
      - {<<: *table1, instance.select: 'c_v20_a190_d4,c_v20_a190_d6,c_v20_a190_d10,c_v25_a300_d4,c_v25_a300_d6'}
      - {<<: *table1, instance.select: 's_v20_a50_d4,s_v20_a50_d6,s_v40_a100_d4,s_v40_a100_d6'}
      - {<<: *table2, instance.select: 'tc40-1,te40-1,tc80-1,te80-1'}
      - {<<: *table3, instance.select: 'tc40-1,te40-1,tc80-1'}
      - &all_diameters {<<: *table4, problem.diameter: '6,8,10'}
      - {<<: *all_diameters, instance.path: '${data}/estein/estein90.txt', instance.select: estein90-1}
      - {<<: *all_diameters, instance.path: '${data}/estein/estein100.txt', instance.select: estein100-1}
      - &colonies {<<: *table5, problem.diameter: '8,10,12,14', seed: range(10)}  # 80 trials of each method
      - {<<: *colonies, instance.path: '${data}/estein/estein250.txt', instance.select: estein250-1}

hydra:
  mode: MULTIRUN
  sweeper:
    params: ${sizes.${size}.params}
    cases: ${sizes.${size}.cases}
