"""The errors that a user can mend."""


class InputError(ValueError):
    """Bad input. The message says where, what and how to mend it: one problem a line."""


class NoPlanError(InputError):
    """No plan keeps the hard limits, or none was found in the time given."""
