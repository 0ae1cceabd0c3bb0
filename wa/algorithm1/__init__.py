"""Algorithm I of Anzai and Sumino: multiple sums of rational terms to nested sums.

`reduction.reduce_problem` is the entry. The steps are `partial_fractions`, `differences`, `projectors`, `regulator`
and `cutoffs`, and `conversion`; `solver` is the recursion that joins them.
"""
