# The public sets that the experiments read, by their place in the folder that data= names.
steinlib/B: SteinLib set B, b01.stp to b18.stp
steinlib/C: SteinLib set C, c01.stp to c20.stp
steinlib/D: SteinLib set D, d01.stp to d20.stp
steinlib/E: SteinLib set E, e01.stp to e20.stp
pace2018: the Steiner tree instances of PACE 2018, Track 1, such as instance001.gr
pcstp: the prize-collecting sets JMP and CRR of the 11th DIMACS Implementation Challenge, as .stp files
tsplib/kroA100.tsp: kroA100 from Reinelt's TSPLIB
tsplib/pcb442.tsp: pcb442 from Reinelt's TSPLIB
santos: the diameter-constrained graphs of Santos, Lucena and Ribeiro, such as c_v20_a190_d4.txt
capmst/capmst1.txt: the capacitated spanning tree sets tc and te from Beasley's OR-Library
capmst/capmst2.txt: the capacitated spanning tree set cm from Beasley's OR-Library
estein/estein80.txt: the Euclidean Steiner sets of 80 points from Beasley's OR-Library
estein/estein90.txt: the Euclidean Steiner sets of 90 points from Beasley's OR-Library
estein/estein100.txt: the Euclidean Steiner sets of 100 points from Beasley's OR-Library
estein/estein250.txt: the Euclidean Steiner sets of 250 points from Beasley's OR-Library
