"""The two ways in which a call declines to give a number."""


class InputError(ValueError):
    """The request is malformed, outside the domain or past a limit. Exit status 2."""


class ConvergenceError(ArithmeticError):
    """The calculation did not reach the accuracy asked for, so it gives no value. Exit status 1."""
