name: dual_ascent
