"""The GSEC model: its cuts, their separation, and its linear and integer programs."""
