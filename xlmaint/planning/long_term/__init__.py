"""The long-term plan: the optimum with its proof, and the plans that it is compared with."""
