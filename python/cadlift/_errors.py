"""The exceptions."""


class Error(Exception):
    """Any failure of cadlift, except one of input or output, which is an `OSError`."""


class InputError(Error, ValueError):
    """The problem or an option is not valid. The line and the column count from 1."""

    line: int | None = None
    column: int | None = None


class LimitReached(Error):
    """A limit on time, cells or memory was reached."""


class Timeout(LimitReached, TimeoutError):
    """The time limit was reached."""


class CellLimit(LimitReached):
    """The cell limit was reached."""


class MemoryLimit(LimitReached):
    """The memory limit was reached."""


class NotWellOriented(Error):
    """The projection operator that was asked for is not valid for this input."""


_BY_STATUS: dict[str, type[Error]] = {
    "bad-input": InputError,
    "timeout": Timeout,
    "cell-limit": CellLimit,
    "memory-limit": MemoryLimit,
    "not-well-oriented": NotWellOriented,
}


def from_status(status: str, message: str, line: int | None, column: int | None) -> Error:
    """The exception for an error of the native module."""
    error = _BY_STATUS.get(status, Error)(message)
    if isinstance(error, InputError):
        error.line, error.column = line, column
    return error
