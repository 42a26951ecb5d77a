"""How precise is the mean of independent replications, and how many more does it take?"""
