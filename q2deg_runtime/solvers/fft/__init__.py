"""The paper's numerical scheme (App. C), as a second solver that checks the default one.

The two have nothing in common but generated formulas. This one works on a uniform grid, takes the
exchange in Fourier space, and descends along gradients.
"""
