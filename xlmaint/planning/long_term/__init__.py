"""Find the optimal long-term plan with its proof, and the plans that it is compared with."""
