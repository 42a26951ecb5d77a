"""The one error that the package raises on purpose."""


class InputError(ValueError):
    """Data that cannot be read or analysed. The message names the cause and the way out."""
